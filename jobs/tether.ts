import { spawn, type ChildProcess, type IOType, type SpawnOptions } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { Brood } from './processes.js';

export interface TetherOptions extends Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'> {
  /** Descriptors 0 to 3 of the program. */
  stdio: [IOType | number, IOType | number, IOType | number, IOType | number];
  /** What the program's process group is sent when its parent has gone. */
  signal: 'KILL' | 'INT';
  /** Whether what it starts ends with it even after leaving its group. Not for a program that may start a server. */
  strays?: boolean;
}

const broods = new WeakMap<ChildProcess, Brood>();

/**
 * Starts a program in a process group of its own, which cannot outlive this process, even after `kill -9`.
 * A shell waits on descriptor 4, whose other end only this process holds, and signals the group when that closes.
 */
export function spawnTethered(program: string, args: string[], options: TetherOptions): ChildProcess {
  const { signal, stdio, strays, ...rest } = options;
  const mark = strays ? `BREPFARM_TETHER=${randomUUID()}` : '';
  const marked = `grep -lsF ${mark} /proc/[0-9]*/environ | cut -d/ -f3`;
  const release = `${strays ? `kill -s ${signal} $(${marked}); ` : ''}kill -s ${signal} 0`;
  const script = `(exec >/dev/null 2>&1 3>&-; read -r _ <&4; ${release}) & ${mark} exec "$@" 4<&-`;
  const child = spawn('/bin/sh', ['-c', script, 'brepfarm-tether', program, ...args], {
    ...rest,
    stdio: [...stdio, 'pipe'],
    detached: true,
  });
  if (strays && child.pid !== undefined) broods.set(child, new Brood(child.pid, mark));
  const tether = child.stdio[4];
  tether?.on('error', () => undefined);
  child.once('exit', () => tether?.destroy());
  return child;
}

/** A tethered program's processes: with `strays`, all that it has started. */
export function processesOf(child: ChildProcess): number[] {
  return broods.get(child)?.census() ?? (child.pid === undefined ? [] : [child.pid]);
}

/** Kills a tethered program and all that it started. */
export function killGroup(child: ChildProcess): void {
  if (child.pid === undefined) return;
  const strays = broods.get(child)?.census() ?? [];
  broods.delete(child);
  for (const pid of [-child.pid, ...strays]) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has gone already.
    }
  }
}
