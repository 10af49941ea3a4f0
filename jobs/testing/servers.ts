import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { delimiter, resolve } from 'node:path';
import { packageFolders } from '../store/embedded/binaries.js';
import { spawnTethered } from '../tether.js';
import { temporaryFolder } from './farm.js';
import { until } from './wait.js';

const AS_NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

export function findTool(name: string): string | undefined {
  const folders = [...packageFolders(), ...(process.env.PATH ?? '').split(delimiter)];
  return folders.map((folder) => resolve(folder, name)).find(existsSync);
}

/** Whether the tests that need these programs, or files by their full paths, can run. */
export function haveTools(purpose: string, ...names: string[]): boolean {
  return isAtHand(
    purpose,
    names.filter((name) => !findTool(name)),
  );
}

/** Whether nothing is missing. It says what is left out, and in CI that is a failure. */
export function isAtHand(purpose: string, missing: readonly string[]): boolean {
  if (missing.length === 0) return true;
  const message = `Left out: the tests of ${purpose}, which need ${missing.join(' and ')}.`;
  if (process.env.CI === 'true') throw new Error(message);
  process.stderr.write(`${message}\n`);
  return false;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A Redis or a Postgres of its own on loopback, which can be stopped and started on the same port. */
export class TestServer {
  child?: ChildProcess;

  private constructor(
    readonly port: number,
    private readonly folder: string,
    private readonly command: string[],
    private readonly readyLine: string,
  ) {}

  static async redis(): Promise<TestServer> {
    const [port, folder] = [await freePort(), TestServer.makeFolder()];
    const options = [
      '--port',
      String(port),
      '--bind',
      '127.0.0.1',
      '--dir',
      folder,
      '--appendonly',
      'yes',
      '--save',
      '',
    ];
    return new TestServer(port, folder, ['redis-server', ...options], 'Ready to accept connections').start();
  }

  static async postgres(): Promise<TestServer> {
    const [port, folder] = [await freePort(), TestServer.makeFolder()];
    const initdb = TestServer.launch([
      'initdb',
      '-D',
      folder,
      '-U',
      'farm',
      '-A',
      'trust',
      '-E',
      'UTF8',
      '--locale=C',
      '-N',
    ]);
    await once(initdb, 'exit');
    const options = ['-D', folder, '-p', String(port), '-h', '127.0.0.1', '-k', folder, '-N', '300'];
    return new TestServer(port, folder, ['postgres', ...options], 'ready to accept connections').start();
  }

  private static makeFolder(): string {
    const folder = temporaryFolder();
    if (AS_NOBODY) chownSync(folder, AS_NOBODY.uid, AS_NOBODY.gid);
    return folder;
  }

  private static launch([name, ...args]: string[]): ChildProcess {
    const program = findTool(name);
    if (!program) throw new Error(`${name} is not installed`);
    return spawnTethered(program, args, {
      ...AS_NOBODY,
      cwd: '/',
      stdio: ['ignore', 'pipe', 'pipe', 'ignore'],
      signal: 'INT',
    });
  }

  async start(): Promise<this> {
    this.child = TestServer.launch(this.command);
    let log = '';
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on('data', (piece: Buffer) => (log = log.includes(this.readyLine) ? log : log + piece.toString()));
    }
    await until(`${this.command[0]} is up`, () => log.includes(this.readyLine));
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGINT'): Promise<void> {
    if (this.child?.kill(signal)) await once(this.child, 'exit');
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** A way to a server on loopback that can fail as a network does. */
export class Link {
  private state: 'up' | 'cut' | 'silent' = 'up';
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (near) => this.relay(near));

  private constructor(private readonly target: number) {}

  static async to(port: number): Promise<Link> {
    const link = new Link(port);
    await once(link.server.listen(0, '127.0.0.1'), 'listening');
    return link;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /** `cut` breaks every connection; `silent` holds all bytes back, and tells neither end. */
  set(state: 'up' | 'cut' | 'silent'): void {
    this.state = state;
    for (const socket of this.sockets) this.apply(socket);
  }

  close(): void {
    this.set('cut');
    this.server.close();
  }

  private apply(socket: Socket): void {
    if (this.state === 'cut') socket.destroy();
    else if (this.state === 'silent') socket.pause();
    else socket.resume();
  }

  private relay(near: Socket): void {
    const far = connect({ port: this.target, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      this.sockets.add(from);
      from.on('data', (piece) => to.write(piece)).on('error', () => undefined);
      from.on('close', () => this.sockets.delete(from) && to.end());
      this.apply(from);
    }
  }
}
