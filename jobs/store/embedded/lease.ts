import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { FarmError } from '../../errors.js';
import { builtPath } from '../../paths.js';
import { pause, within } from '../../time.js';
import { provideBinaries, type Binaries } from './binaries.js';
import { assertPrivate, layoutOf, PORT, SUPERUSER, type Layout } from './layout.js';

/** Long enough for a server to recover from a crash. */
const START_PATIENCE_MS = 180_000;

async function askForLease(layout: Layout): Promise<Socket | undefined> {
  if (!existsSync(layout.lease)) return undefined;
  assertPrivate(layout.sockets, layout);
  const socket = connect(layout.lease).on('error', () => undefined);
  socket.write('lease\n');
  const reply = new Promise<Socket | undefined>((resolve) => {
    socket.once('data', () => resolve(socket)).once('close', () => resolve(undefined));
  });
  return within(START_PATIENCE_MS, reply);
}

/** Starts a keeper in the background. Its `outcome` is set when it exits: empty, or what went wrong. */
function startKeeper(home: string, { folder, major }: Binaries): { outcome?: string; detach(): void } {
  const child = spawn(process.execPath, [builtPath('jobs/store/embedded/keeper.js'), home, folder, String(major)], {
    cwd: '/',
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let complaint = '';
  child.stderr.on('data', (chunk: Buffer) => (complaint += chunk.toString()));
  child.on('error', (error) => (keeper.outcome = error.message));
  child.on('close', (code) => (keeper.outcome ??= code === 1 ? complaint : ''));
  const keeper: ReturnType<typeof startKeeper> = {
    detach() {
      child.stderr.destroy();
      child.unref();
    },
  };
  return keeper;
}

async function acquire(home: string, layout: Layout, signal: AbortSignal): Promise<Socket> {
  let keeper: ReturnType<typeof startKeeper> | undefined;
  try {
    for (let deadline = Date.now() + START_PATIENCE_MS; Date.now() < deadline && !signal.aborted; await pause(20)) {
      const socket = await askForLease(layout);
      if (socket) return socket;
      if (keeper?.outcome) throw new FarmError(keeper.outcome);
      if (keeper && keeper.outcome !== '') continue;
      const before = Date.now();
      keeper = startKeeper(home, await provideBinaries(layout));
      // A download is not the server's delay.
      deadline += Date.now() - before;
    }
    throw new FarmError(`it did not start in time (see ${layout.log})`);
  } finally {
    keeper?.detach();
  }
}

/** A claim on the embedded server of one home. The server starts with the first lease and stops with the last. */
export class Lease {
  /** The same for as long as the home stays where it is, through restarts. */
  readonly url: string;
  private readonly released = new AbortController();
  private socket?: Socket;

  private constructor(
    private readonly home: string,
    private readonly layout: Layout,
  ) {
    this.url = `postgres://${SUPERUSER}@localhost:${PORT}/postgres?host=${layout.sockets}&sslmode=disable`;
  }

  static async take(home: string): Promise<Lease> {
    const lease = new Lease(home, layoutOf(home));
    await lease.hold();
    return lease;
  }

  /** If this is the last lease, returns once the server has stopped. */
  async release(): Promise<void> {
    this.released.abort();
    if (!this.socket || this.socket.destroyed) return;
    await within(60_000, once(this.socket.end(), 'close')).catch(() => this.socket?.destroy());
  }

  private async hold(): Promise<void> {
    this.socket = await acquire(this.home, this.layout, this.released.signal);
    if (this.released.signal.aborted) this.socket.destroy();
    this.socket.resume().once('close', () => void this.renew());
  }

  /** The keeper was killed, and its server with it: start another. */
  private async renew(): Promise<void> {
    while (!this.released.signal.aborted) {
      try {
        return await this.hold();
      } catch {
        await pause(1000, this.released.signal);
      }
    }
  }
}
