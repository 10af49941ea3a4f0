import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withLock } from '../../lock.js';
import { isAddress, type Project } from '../config.js';
import { cached } from './cache.js';
import { VersionError } from './errors.js';
import { complaint, runTool } from './tool.js';

export interface Commit {
  hash: string;
  subject: string;
  /** When it was committed, as ISO 8601. */
  date: string;
}

interface Located {
  folder: string;
  mirrored: boolean;
}

/** The source file that a build starts from. */
export const NATIVE_ENTRY = 'jobs/kernels/native/index.ts';

const FULL_HASH = /^([0-9a-f]{40}|[0-9a-f]{64})$/;

const git = (repository: string, ...args: string[]) => runTool('git', args, repository);

const titleOf = (project?: Project) => (project ? `the repository of ${project.name}` : 'BREPFARM_REPOSITORY');

async function locateProject(project: Project, home: string): Promise<Located> {
  const { repository } = project;
  if (isAddress(repository)) return { folder: await mirror(repository, home, project), mirrored: true };
  // In a plain folder git would go up, and find whichever repository holds it.
  const prefix = existsSync(repository) ? await git(repository, 'rev-parse', '--show-prefix') : undefined;
  if (prefix?.ok && prefix.stdout.trim() === '') return { folder: repository, mirrored: false };
  const why = !prefix ? 'does not exist' : prefix.ok ? 'is not the top of a git repository' : complaint(prefix.stderr);
  throw new VersionError('input', `${titleOf(project)}, ${repository}: ${why}`);
}

/** The repository that `native@REF` reads: `BREPFARM_REPOSITORY`, else the checkout we stand in, else our own. */
async function locateNative(home: string): Promise<Located> {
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

function mirror(url: string, home: string, project?: Project): Promise<string> {
  const name = `repository-${createHash('sha256').update(url).digest('hex').slice(0, 16)}`;
  return cached(home, name, async (staging) => {
    const clone = await git(staging, 'clone', '--quiet', '--mirror', '--', url, '.');
    if (!clone.ok) throw new VersionError('farm', `cannot clone ${titleOf(project)}: ${complaint(clone.stderr)}`);
  });
}

async function findCommit(repository: string, ref: string): Promise<string | undefined> {
  const found = await git(repository, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`);
  return found.ok && FULL_HASH.test(found.stdout.trim()) ? found.stdout.trim() : undefined;
}

/** The commit that a branch, tag or other git revision names now, and its repository: `project`'s, or else native's. */
export async function resolveCommit(
  ref: string,
  home: string,
  project?: Project,
): Promise<{ repository: string; commit: string }> {
  if (ref === '' || ref.startsWith('-') || /\p{Cc}/u.test(ref)) {
    throw new VersionError('input', `${JSON.stringify(ref)} is not a git revision`);
  }
  const { folder: repository, mirrored } = await (project ? locateProject(project, home) : locateNative(home));
  let commit = await findCommit(repository, ref);
  if (mirrored && commit !== ref) {
    const fetched = await withLock(repository, () => git(repository, 'fetch', '--quiet', '--prune', 'origin'));
    if (!fetched.ok) throw new VersionError('farm', `cannot fetch ${titleOf(project)}: ${complaint(fetched.stderr)}`);
    commit = await findCommit(repository, ref);
  }
  if (commit === undefined) throw new VersionError('input', `${repository} has no commit ${JSON.stringify(ref)}`);
  return { repository, commit };
}

async function log(repository: string, ...range: string[]): Promise<Commit[]> {
  const { stdout } = await git(repository, 'log', '--no-show-signature', '--format=%H %cI %s', ...range, '--');
  const lines = stdout.split('\n').filter((line) => line !== '');
  return lines.map((line) => {
    const [hash, date, ...words] = line.split(' ');
    return { hash, subject: words.join(' '), date };
  });
}

export const describeCommit = async (repository: string, commit: string): Promise<Commit> =>
  (await log(repository, '-1', commit))[0];

/** `good`, then the commits that lead from it to `bad`, oldest first. A merged branch counts as its merge commit. */
export async function commitsBetween(good: string, bad: string, home: string, project?: Project): Promise<Commit[]> {
  const { repository, commit: first } = await resolveCommit(good, home, project);
  const { commit: last } = await resolveCommit(bad, home, project);
  if (first === last || !(await git(repository, 'merge-base', '--is-ancestor', first, last)).ok) {
    throw new VersionError('input', `${good} does not come before ${bad} in the history of ${repository}`);
  }
  const later = await log(repository, '--first-parent', '--reverse', `${first}..${last}`);
  return [await describeCommit(repository, first), ...later];
}
