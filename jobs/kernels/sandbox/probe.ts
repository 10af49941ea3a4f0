import { readProc } from '../../processes.js';

export interface GroupState {
  rssMb: number;
  /** Whether a signal has stopped one of its processes. */
  frozen: boolean;
}

export function probe(pids: readonly number[]): GroupState {
  const state = { rssMb: 0, frozen: false };
  for (const pid of pids) {
    const status = readProc(`${pid}/status`);
    state.rssMb += Number(/^VmRSS:\s*(\d+)/m.exec(status)?.[1] ?? 0) / 1024;
    state.frozen ||= /^State:\s*T/m.test(status);
  }
  return state;
}
