import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withLock } from '../../lock.js';
import { cached } from './cache.js';
import { VersionError } from './errors.js';
import { complaint, runTool } from './tool.js';

export interface Commit {
  hash: string;
  subject: string;
}

/** The source file that a build starts from. */
export const NATIVE_ENTRY = 'jobs/kernels/native/index.ts';

const FULL_HASH = /^([0-9a-f]{40}|[0-9a-f]{64})$/;

const git = (repository: string, ...args: string[]) => runTool('git', args, repository);

/** The repository that `native@REF` reads: `BREPFARM_REPOSITORY`, else the checkout we stand in, else our own. */
async function locateRepository(home: string): Promise<{ folder: string; mirrored: boolean }> {
  const named = process.env.BREPFARM_REPOSITORY;
  if (named && existsSync(named)) return { folder: resolve(named), mirrored: false };
  if (named) return { folder: await mirror(named, home), mirrored: true };
  for (const start of [process.cwd(), dirname(fileURLToPath(import.meta.url))]) {
    const top = await git(start, 'rev-parse', '--show-toplevel');
    const folder = top.stdout.trim();
    if (top.ok && existsSync(resolve(folder, NATIVE_ENTRY))) return { folder, mirrored: false };
  }
  throw new VersionError('input', 'native@REF needs a git checkout of brepfarm: run in one or set BREPFARM_REPOSITORY');
}

function mirror(url: string, home: string): Promise<string> {
  const name = `repository-${createHash('sha256').update(url).digest('hex').slice(0, 16)}`;
  return cached(home, name, async (staging) => {
    const clone = await git(staging, 'clone', '--quiet', '--mirror', '--', url, '.');
    if (!clone.ok) throw new VersionError('farm', `cannot clone BREPFARM_REPOSITORY: ${complaint(clone.stderr)}`);
  });
}

async function findCommit(repository: string, ref: string): Promise<string | undefined> {
  const found = await git(repository, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`);
  return found.ok && FULL_HASH.test(found.stdout.trim()) ? found.stdout.trim() : undefined;
}

/** The commit that a branch, tag or other git revision names now, and the repository that holds it. */
export async function resolveCommit(ref: string, home: string): Promise<{ repository: string; commit: string }> {
  if (ref === '' || ref.startsWith('-') || /\p{Cc}/u.test(ref)) {
    throw new VersionError('input', `${JSON.stringify(ref)} is not a git revision`);
  }
  const { folder: repository, mirrored } = await locateRepository(home);
  let commit = await findCommit(repository, ref);
  if (mirrored && commit !== ref) {
    const fetched = await withLock(repository, () => git(repository, 'fetch', '--quiet', '--prune', 'origin'));
    if (!fetched.ok) throw new VersionError('farm', `cannot fetch BREPFARM_REPOSITORY: ${complaint(fetched.stderr)}`);
    commit = await findCommit(repository, ref);
  }
  if (commit === undefined) throw new VersionError('input', `${repository} has no commit ${JSON.stringify(ref)}`);
  return { repository, commit };
}

/** `good`, then the commits that lead from it to `bad`, oldest first. A merged branch counts as its merge commit. */
export async function commitsBetween(good: string, bad: string, home: string): Promise<Commit[]> {
  const { repository, commit: first } = await resolveCommit(good, home);
  const { commit: last } = await resolveCommit(bad, home);
  if (first === last || !(await git(repository, 'merge-base', '--is-ancestor', first, last)).ok) {
    throw new VersionError('input', `${good} does not come before ${bad} in the history of ${repository}`);
  }
  const log = async (...range: string[]): Promise<Commit[]> => {
    const { stdout } = await git(repository, 'log', '--no-show-signature', '--format=%H %s', ...range, '--');
    const lines = stdout.split('\n').filter((line) => line !== '');
    return lines.map((line) => ({ hash: line.split(' ', 1)[0], subject: line.slice(line.indexOf(' ') + 1) }));
  };
  return [...(await log('-1', first)), ...(await log('--first-parent', '--reverse', `${first}..${last}`))];
}
