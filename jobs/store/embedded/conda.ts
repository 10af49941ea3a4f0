// conda-forge's build of Postgres, for a machine that has none of its own. All of a user's farms share one copy.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { describeError, FarmError } from '../../errors.js';
import { withLock } from '../../lock.js';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];
/** An installation holds its own path, so it cannot be filled aside and renamed. This file is written last instead. */
const WHOLE = '.whole';

/** Root's server runs as another user, who cannot enter root's home. */
function cacheFolder({ XDG_CACHE_HOME }: NodeJS.ProcessEnv): string {
  return join(XDG_CACHE_HOME || (process.getuid?.() === 0 ? '/var/cache' : join(homedir(), '.cache')), 'brepfarm');
}

export function fetchedFolders(environment: NodeJS.ProcessEnv): string[] {
  const cache = cacheFolder(environment);
  const prefixes = existsSync(cache) ? readdirSync(cache).map((name) => join(cache, name)) : [];
  return prefixes.filter((prefix) => existsSync(join(prefix, WHOLE))).map((prefix) => join(prefix, 'bin'));
}

/** Fetches one major version, if the machine has an installer, and returns the folders of all that have been fetched. */
export async function fetchPostgres(major: number, environment: NodeJS.ProcessEnv): Promise<string[]> {
  const path = (environment.PATH ?? '').split(delimiter).filter(Boolean);
  const installer = INSTALLERS.flatMap((name) => path.map((folder) => join(folder, name))).find(existsSync);
  if (!installer) return [];
  const prefix = join(cacheFolder(environment), `postgres-${major}`);
  const source = ['--override-channels', '--channel', 'conda-forge', `postgresql=${major}`];
  try {
    await withLock(prefix, async () => {
      if (existsSync(join(prefix, WHOLE))) return;
      process.stderr.write(`Fetching Postgres ${major} from conda-forge into ${prefix}\n`);
      rmSync(prefix, { recursive: true, force: true });
      await promisify(execFile)(installer, ['create', '--yes', '--quiet', '--prefix', prefix, ...source], {
        env: environment,
      });
      writeFileSync(join(prefix, WHOLE), '');
    });
  } catch (error) {
    throw new FarmError(
      `Postgres ${major} could not be fetched. Install it, or set DATABASE_URL. ${describeError(error)}`,
    );
  }
  return fetchedFolders(environment);
}
