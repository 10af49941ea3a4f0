import { readdirSync, readFileSync } from 'node:fs';

export interface GroupState {
  rssMb: number;
  /** Whether a signal has stopped one of its processes. */
  frozen: boolean;
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

/** The processes of a group. Without `/proc`, as on macOS, there are none to be seen. */
export function groupMembers(group: number): number[] {
  if (process.platform !== 'linux') return [];
  const groupOf = (stat: string): number => Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ', 3)[2]);
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return pids.filter((pid) => groupOf(readProc(`${pid}/stat`)) === group);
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
