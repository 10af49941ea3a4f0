import { createHash } from 'node:crypto';
import { chownSync, lstatSync, mkdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, FarmError } from '../../errors.js';

export const SUPERUSER = 'brepfarm';
export const PORT = 5432;
const NOBODY = 65534;

/** Where one farm's embedded server keeps its files and sockets, and who runs it. */
export interface Layout {
  /** Holds `data/` and the log. */
  folder: string;
  log: string;
  /** Holds the sockets. It is outside the home because a socket's path is limited to about 100 bytes. */
  sockets: string;
  lease: string;
  /** Set when the server must run as another user: Postgres refuses to run as root. */
  owner?: { uid: number; gid: number };
}

const currentUser = (): number => process.getuid?.() ?? 0;

export function layoutOf(home: string): Layout {
  mkdirSync(home, { recursive: true });
  const folder = join(realpathSync(home), 'postgres');
  const digest = createHash('sha256').update(folder).digest('hex').slice(0, 16);
  const sockets = `/tmp/brepfarm-${currentUser()}-${digest}`;
  return {
    folder,
    log: join(folder, 'server.log'),
    sockets,
    lease: join(sockets, 'lease'),
    owner: currentUser() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined,
  };
}

/** The server trusts whoever reaches its socket, so this check is what keeps other local users out, and impostors. */
export function assertPrivate(path: string, { owner }: Layout): void {
  const status = lstatSync(path);
  if (!status.isDirectory() || ![currentUser(), owner?.uid].includes(status.uid) || (status.mode & 0o077) !== 0) {
    throw new FarmError(`${path} must be a folder of yours that no other user can enter (mode 700)`);
  }
}

export function makePrivateFolder(path: string, layout: Layout): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  try {
    assertPrivate(path, layout);
    if (layout.owner) chownSync(path, layout.owner.uid, layout.owner.gid);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    // The last keeper has just tidied it away.
    makePrivateFolder(path, layout);
  }
}

/** Whether a user with no rights of their own can walk down to `path`. */
export function isReachableByAll(path: string): boolean {
  for (let folder = realpathSync(path); ; folder = dirname(folder)) {
    if ((statSync(folder).mode & 0o001) === 0) return false;
    if (folder === dirname(folder)) return true;
  }
}
