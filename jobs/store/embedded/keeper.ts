// The process that owns an embedded server. Each command that uses the database holds a connection to the keeper, its
// lease, which the system closes however the command ends. The server runs for as long as there is a lease.
import { once } from 'node:events';
import { rmdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { describeError, FarmError } from '../../errors.js';
import { pause } from '../../time.js';
import type { Binaries } from './binaries.js';
import { layoutOf, type Layout } from './layout.js';
import { Server } from './server.js';

const RIVAL_PATIENCE_MS = 60_000;
const FIRST_LEASE_PATIENCE_MS = 10_000;

async function anotherKeeperServes(layout: Layout): Promise<boolean> {
  const socket = connect(layout.lease);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Whether this keeper got the server, and not another that started at the same time. */
async function winServer(server: Server, layout: Layout): Promise<boolean> {
  const deadline = Date.now() + RIVAL_PATIENCE_MS;
  for (let failures = 0; failures < 3 && Date.now() < deadline; await pause(150)) {
    if (await anotherKeeperServes(layout)) return false;
    if (await server.start()) return true;
    if (!server.blockedByRival()) failures++;
  }
  throw new FarmError(`Postgres would not start (see ${layout.log}):\n${server.lastWords()}`);
}

/** Grants leases, and aborts `vacancy` when the last has ended. That last holder is kept waiting until the keeper exits. */
function grantLeases(layout: Layout, vacancy: AbortController): void {
  const holders = new Set<Socket>();
  const closeIfVacant = (): void => {
    if (holders.size > 0 || vacancy.signal.aborted) return;
    listener.close();
    vacancy.abort();
  };
  const listener = createServer({ allowHalfOpen: true }, (socket) => {
    const release = (): void => {
      if (holders.delete(socket)) closeIfVacant();
      if (!vacancy.signal.aborted) socket.destroy();
    };
    socket.on('error', release).on('end', release);
    // A connection that says nothing is a rival keeper's probe.
    socket.once('data', () => {
      if (vacancy.signal.aborted) return void socket.destroy();
      holders.add(socket);
      socket.resume().write('granted\n');
    });
  });
  rmSync(layout.lease, { force: true });
  listener.listen(layout.lease);
  setTimeout(closeIfVacant, FIRST_LEASE_PATIENCE_MS);
}

async function keep(home: string, binaries: Binaries): Promise<void> {
  const layout = layoutOf(home);
  const server = new Server(layout, binaries);
  await server.initialise();
  if (!(await winServer(server, layout))) return;

  const vacancy = new AbortController();
  const vacant = once(vacancy.signal, 'abort');
  grantLeases(layout, vacancy);
  while (!vacancy.signal.aborted) {
    await Promise.race([server.ended(), vacant]);
    await pause(250, vacancy.signal);
    if (!vacancy.signal.aborted) await Promise.race([server.start(), vacant]);
  }
  await server.stop();
  try {
    rmdirSync(layout.sockets);
  } catch {
    // The next keeper has moved in.
  }
}

try {
  const [home, folder, major] = process.argv.slice(2);
  await keep(home, { folder, major: Number(major) });
  process.exit(0);
} catch (error) {
  process.stderr.write(describeError(error), () => process.exit(1));
}
