// What a farm's processes use, read from /proc: these benchmarks need Linux.
import { readdirSync, readFileSync } from 'node:fs';

export interface Usage {
  role: string;
  cpuSeconds: number;
  /** The most that any one process of the role has held. */
  peakMb: number;
}

const TICKS_PER_SECOND = 100;
const ROLES: [string, RegExp][] = [
  ['shell', /^\/bin\/sh/],
  ['Postgres', /^\S*postgres/],
  ['Redis', /^\S*redis-server/],
  ['keeper', /keeper\.js/],
  ['worker', /worker\/main\.js|main\.js worker/],
  ['command', /cli\/main\.js/],
  ['kernel', /./],
];

function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1').replaceAll('\0', ' ');
  } catch {
    return '';
  }
}

function statFields(pid: number): number[] {
  const stat = read(pid, 'stat');
  return stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ')
    .map(Number);
}

/** What one process has used so far. Both figures are NaN once it has gone. */
export function usageOf(pid: number): Omit<Usage, 'role'> {
  const fields = statFields(pid);
  const peakMb = Number(/VmHWM:\s*(\d+)/.exec(read(pid, 'status'))?.[1]) / 1024;
  return { cpuSeconds: (fields[11] + fields[12]) / TICKS_PER_SECOND, peakMb };
}

function descendants(root: number): number[] {
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  const parents = pids.map((pid) => statFields(pid)[1]);
  const found = [root];
  for (const parent of found) found.push(...pids.filter((_, index) => parents[index] === parent));
  return found.slice(1);
}

/** Follows all descendants of this process, from now until `stop`. */
export class Census {
  private readonly seen = new Map<number, Usage & { cpuBefore: number }>();
  private readonly timer = setInterval(() => this.sample(), 500);

  constructor() {
    this.sample();
    for (const usage of this.seen.values()) usage.cpuBefore = usage.cpuSeconds;
  }

  stop(): Usage[] {
    clearInterval(this.timer);
    this.sample();
    return ROLES.slice(1).flatMap(([role]) => {
      const members = [...this.seen.values()].filter((usage) => usage.role === role);
      const cpuSeconds = members.reduce((sum, usage) => sum + usage.cpuSeconds - usage.cpuBefore, 0);
      return members.length > 0 ? [{ role, cpuSeconds, peakMb: Math.max(...members.map(({ peakMb }) => peakMb)) }] : [];
    });
  }

  private sample(): void {
    for (const pid of descendants(process.pid)) {
      const [{ cpuSeconds, peakMb }, command] = [usageOf(pid), read(pid, 'cmdline')];
      const role = ROLES.find(([, pattern]) => pattern.test(command))?.[0];
      if (!role || Number.isNaN(peakMb + cpuSeconds)) continue;
      this.seen.set(pid, { role, cpuSeconds, peakMb, cpuBefore: this.seen.get(pid)?.cpuBefore ?? 0 });
    }
  }
}
