import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { FarmError } from '../../errors.js';
import { fetchedFolders, fetchPostgres } from './conda.js';
import type { Layout } from './layout.js';

const OLDEST = 15;
/** What a new database gets where the machine has no Postgres. */
const FETCHED = 18;

/** Packages that keep the server off the PATH: Debian's, Red Hat's and Homebrew's. Each is a folder and a name's start. */
const PACKAGE_FOLDERS = [
  ['/usr/lib/postgresql', ''],
  ['/usr', 'pgsql-'],
  ['/opt/homebrew/opt', 'postgresql@'],
  ['/usr/local/opt', 'postgresql@'],
];

/** A folder with an `initdb` and a `postgres` that the server's user can run. */
export interface Binaries {
  folder: string;
  major: number;
}

export function packageFolders(): string[] {
  return PACKAGE_FOLDERS.filter(([parent]) => existsSync(parent)).flatMap(([parent, start]) =>
    readdirSync(parent).flatMap((name) => (name.startsWith(start) ? [join(parent, name, 'bin')] : [])),
  );
}

function inspect(folder: string, { owner }: Layout): Binaries | undefined {
  if (!['initdb', 'postgres'].every((name) => existsSync(join(folder, name)))) return undefined;
  const options = { ...owner, cwd: '/', env: {}, encoding: 'utf8', timeout: 30_000 } as const;
  const major = Number(/\(PostgreSQL\) (\d+)/.exec(spawnSync(join(folder, 'postgres'), ['-V'], options).stdout)?.[1]);
  return major >= OLDEST ? { folder, major } : undefined;
}

/** Only the major version that made a data folder opens it. Damage to this file is left for the server to report. */
function majorOfData({ folder }: Layout): number | undefined {
  const file = join(folder, 'data/PG_VERSION');
  return (existsSync(file) && Number(readFileSync(file, 'utf8'))) || undefined;
}

function installedFolders(environment: NodeJS.ProcessEnv): string[] {
  const onPath = (environment.PATH ?? '').split(delimiter).filter(Boolean);
  const servers = [...onPath, ...packageFolders()].map((folder) => join(folder, 'postgres')).filter(existsSync);
  return [...new Set(servers.map((server) => dirname(realpathSync(server)))), ...fetchedFolders(environment)];
}

/** The newest Postgres on this machine that opens the home's data, or else conda-forge's build of one that does. */
export async function provideBinaries(layout: Layout, environment = process.env): Promise<Binaries> {
  const needed = majorOfData(layout);
  const wanted = needed ? `Postgres ${needed}, which made its data` : `Postgres ${OLDEST} or later`;
  const choose = (folders: string[]): Binaries | undefined =>
    folders
      .flatMap((folder) => inspect(folder, layout) ?? [])
      .sort((a, b) => b.major - a.major)
      .find(({ major }) => major === (needed ?? major));
  const user = layout.owner ? ` that user ${layout.owner.uid} can run` : '';

  const named = environment.BREPFARM_POSTGRES_BIN;
  if (named) {
    const binaries = choose([resolve(named)]);
    if (binaries) return binaries;
    throw new FarmError(`it needs ${wanted}, and BREPFARM_POSTGRES_BIN (${named}) has no such programs${user}`);
  }
  const binaries = choose(installedFolders(environment)) ?? choose(await fetchPostgres(needed ?? FETCHED, environment));
  if (binaries) return binaries;
  throw new FarmError(
    `it needs ${wanted}, and this machine has none${user}. Install it (apt install postgresql${needed ? `-${needed}` : ''}, ` +
      `or brew install postgresql@${needed ?? FETCHED}), install micromamba to have it fetched, or set DATABASE_URL`,
  );
}
