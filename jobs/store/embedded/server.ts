import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { FarmError } from '../../errors.js';
import { spawnTethered } from '../../tether.js';
import { pause } from '../../time.js';
import type { Binaries } from './binaries.js';
import { isReachableByAll, makePrivateFolder, PORT, SUPERUSER, type Layout } from './layout.js';

const LOG_LIMIT_BYTES = 4 << 20;

const SERVER_SETTINGS = {
  listen_addresses: '',
  port: PORT,
  max_connections: 300,
  shared_buffers: '128MB',
  max_wal_size: '512MB',
  work_mem: '16MB',
  dynamic_shared_memory_type: 'mmap',
  jit: 'off',
  timezone: 'UTC',
  log_min_error_statement: 'panic',
};

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** One farm's Postgres, as a child of this process. */
export class Server {
  /** The server's folder, by a path that its user can follow. */
  private readonly visibleFolder: string;
  private child?: ChildProcess;

  constructor(
    private readonly layout: Layout,
    private readonly binaries: Binaries,
  ) {
    makePrivateFolder(layout.folder, layout);
    // Under a closed folder such as root's home, the server gets in through a descriptor that it inherits.
    const hidden = layout.owner && !isReachableByAll(dirname(layout.folder));
    if (hidden && process.platform !== 'linux') {
      throw new FarmError(`as root, BREPFARM_HOME must be a folder that all users can reach`);
    }
    this.visibleFolder = hidden ? '/proc/self/fd/3' : layout.folder;
    if ((fs.statSync(layout.log, { throwIfNoEntry: false })?.size ?? 0) > LOG_LIMIT_BYTES) {
      fs.renameSync(layout.log, `${layout.log}.old`);
    }
  }

  get running(): boolean {
    return this.child?.exitCode === null && this.child.signalCode === null;
  }

  /** Makes the data folder beside its place and renames it, so that a half-made one is never used. */
  async initialise(): Promise<void> {
    const data = join(this.layout.folder, 'data');
    if (fs.existsSync(data)) return;
    const draft = `draft-${process.pid}`;
    const options = ['-U', SUPERUSER, '--auth-local=trust', '--auth-host=reject', '-E', 'UTF8', '--locale=C', '-N'];
    const [code] = await once(this.launch('initdb', ['-D', join(this.visibleFolder, draft), ...options]), 'exit');
    try {
      if (code !== 0) throw new FarmError(`initdb failed: ${this.lastWords()}`);
      fs.renameSync(join(this.layout.folder, draft), data);
    } catch (error) {
      fs.rmSync(join(this.layout.folder, draft), { recursive: true, force: true });
      if (!fs.existsSync(data)) throw error;
    }
  }

  /** Whether the server came up. Its own lock file lets only one of several rivals win. */
  async start(): Promise<boolean> {
    makePrivateFolder(this.layout.sockets, this.layout);
    this.clearLocksOfZombie();
    // From version 18, reads would otherwise go through processes of their own.
    const all = { ...SERVER_SETTINGS, ...(this.binaries.major >= 18 && { io_method: 'sync' }) };
    const settings = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    const data = join(this.visibleFolder, 'data');
    this.child = this.launch('postgres', ['-D', data, '-k', this.layout.sockets, ...settings]);
    while (this.running) {
      const lock = this.readLock();
      if (Number(lock[0]) === this.child.pid && lock[7]?.trim() === 'ready') return true;
      await pause(15);
    }
    return false;
  }

  async ended(): Promise<void> {
    if (this.child && this.running) await once(this.child, 'exit');
  }

  async stop(): Promise<void> {
    this.child?.kill('SIGINT');
    await this.ended();
  }

  /** The end of the log, which says why the server would not start. */
  lastWords(): string {
    return fs.readFileSync(this.layout.log, 'utf8').trim().split('\n').slice(-3).join('\n');
  }

  /** Whether the last start failed only because another server has not yet let go of the data. */
  blockedByRival(): boolean {
    const [pid] = this.readLock();
    return (Number(pid) > 0 && exists(Number(pid))) || /lock file|still in use/.test(this.lastWords());
  }

  private readLock(): string[] {
    try {
      return fs.readFileSync(join(this.layout.folder, 'data/postmaster.pid'), 'utf8').split('\n');
    } catch {
      return [];
    }
  }

  /** Where nothing reaps orphans, as in many containers, a killed server looks alive to its successor for ever. */
  private clearLocksOfZombie(): void {
    try {
      if (!/\) Z /.test(fs.readFileSync(`/proc/${Number(this.readLock()[0])}/stat`, 'utf8'))) return;
    } catch {
      return;
    }
    fs.rmSync(join(this.layout.folder, 'data/postmaster.pid'), { force: true });
    fs.rmSync(join(this.layout.sockets, `.s.PGSQL.${PORT}.lock`), { force: true });
  }

  private launch(program: string, args: string[]): ChildProcess {
    const log = fs.openSync(this.layout.log, 'a', 0o600);
    const folder = fs.openSync(this.layout.folder, 'r');
    try {
      return spawnTethered(join(this.binaries.folder, program), args, {
        ...this.layout.owner,
        cwd: '/',
        env: { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' },
        stdio: ['ignore', log, log, folder],
        signal: 'INT',
      });
    } finally {
      fs.closeSync(log);
      fs.closeSync(folder);
    }
  }
}
