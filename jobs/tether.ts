import { spawn, type ChildProcess, type IOType, type SpawnOptions } from 'node:child_process';

export interface TetherOptions extends Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'> {
  /** Descriptors 0 to 3 of the program. */
  stdio: [IOType | number, IOType | number, IOType | number, IOType | number];
  /** What the program's process group is sent when its parent has gone. */
  signal: 'KILL' | 'INT';
}

/**
 * Starts a program in a process group of its own, which cannot outlive this process, even after `kill -9`.
 * A shell waits on descriptor 4, whose other end only this process holds, and signals the group when that closes.
 */
export function spawnTethered(program: string, args: string[], options: TetherOptions): ChildProcess {
  const { signal, stdio, ...rest } = options;
  const script = `(exec >/dev/null 2>&1 3>&-; read -r _ <&4; kill -s ${signal} 0) & exec "$@" 4<&-`;
  const child = spawn('/bin/sh', ['-c', script, 'brepfarm-tether', program, ...args], {
    ...rest,
    stdio: [...stdio, 'pipe'],
    detached: true,
  });
  const tether = child.stdio[4];
  tether?.on('error', () => undefined);
  child.once('exit', () => tether?.destroy());
  return child;
}

/** Kills a tethered program and all that it started. */
export function killGroup(child: ChildProcess): void {
  try {
    if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
  } catch {
    // The group has gone already.
  }
}
