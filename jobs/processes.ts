// What Linux tells of processes. Without `/proc`, as on macOS, there are none to be seen.
import { readdirSync, readFileSync } from 'node:fs';

interface Process {
  pid: number;
  parent: number;
  group: number;
  /** In the kernel's ticks. With the pid, it names a process for good. */
  started: number;
}

export function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

function describe(pid: number): Process[] {
  const stat = readProc(`${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ', 20);
  return stat ? [{ pid, parent: Number(fields[1]), group: Number(fields[2]), started: Number(fields[19]) }] : [];
}

/** A program that leads a process group, and all that it has started, in that group or out of it. */
export class Brood {
  private readonly started: number;
  private known = new Map<number, number>();

  /** `mark` is an entry of the program's environment, which what it starts inherits. */
  constructor(
    private readonly leader: number,
    private readonly mark: string,
  ) {
    this.started = describe(leader).at(0)?.started ?? 0;
  }

  /** One that leaves the group is known by the mark, by its parent, or from an earlier census. */
  census(): number[] {
    if (process.platform !== 'linux') return [];
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    const younger = pids.flatMap(describe).filter(({ started }) => started >= this.started);
    const members = new Set(
      younger.filter(
        ({ pid, group, started }) =>
          group === this.leader || this.known.get(pid) === started || readProc(`${pid}/environ`).includes(this.mark),
      ),
    );
    for (const { pid } of members) for (const other of younger) if (other.parent === pid) members.add(other);
    this.known = new Map([...members].map(({ pid, started }) => [pid, started]));
    return [...this.known.keys()];
  }
}
