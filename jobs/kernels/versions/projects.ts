// Checks out and builds a commit of a kernel that lives in its own repository.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withLock } from '../../lock.js';
import { killGroup, spawnTethered } from '../../tether.js';
import type { Project } from '../config.js';
import { kernelEnvironment } from '../sandbox/process.js';
import { versionCache } from './cache.js';
import { VersionError } from './errors.js';
import { describeCommit, resolveCommit, type Commit } from './repository.js';
import { complaint, runTool, withoutGitContext } from './tool.js';

export interface ProjectBuild extends Commit {
  /** The checkout, in which it was built and is run. */
  folder: string;
}

/** What is written down when a build has ended, well or not. */
interface BuildRecord extends Commit {
  failure?: string;
}

const DEFAULT_BUILD_MINUTES = 120;

/** Builds hold absolute paths, so this one is made in place, and is whole only once it has its record. */
function layoutOf({ name, build = '' }: Project, commit: string, home: string) {
  const recipe = createHash('sha256').update(build).digest('hex').slice(0, 8);
  const entry = join(versionCache(home), `${name}@${commit}-${recipe}`);
  return { entry, folder: join(entry, 'source'), log: join(entry, 'build.log'), record: join(entry, 'build.json') };
}

type Layout = ReturnType<typeof layoutOf>;

async function checkOut(repository: string, commit: string, { entry, folder }: Layout): Promise<void> {
  const git = async (cwd: string, ...args: string[]) => {
    const { ok, stderr } = await runTool('git', args, cwd);
    if (!ok) throw new VersionError('farm', `cannot check out ${commit.slice(0, 12)}: ${complaint(stderr)}`);
  };
  await git(entry, 'clone', '--quiet', '--shared', '--no-checkout', '--', repository, folder);
  // The clone of a shallow repository shares nothing, and has only its branches.
  if (existsSync(join(folder, '.git/shallow')))
    await git(folder, 'fetch', '--quiet', '--update-shallow', 'origin', commit);
  await git(folder, 'checkout', '--quiet', '--detach', commit);
  if (!existsSync(join(folder, '.gitmodules'))) return;
  // A submodule's relative address is relative to where the repository itself came from.
  const origin = await runTool('git', ['remote', 'get-url', 'origin'], repository);
  if (origin.ok) await git(folder, 'remote', 'set-url', '--', 'origin', origin.stdout.trim());
  await git(folder, 'submodule', 'update', '--quiet', '--init', '--recursive');
}

/** The line of a build's log that is likeliest to say why it failed. */
async function firstError(log: string): Promise<string> {
  const lines = (await readFile(log, 'utf8')).trim().split('\n');
  return complaint((lines.find((line) => /\berror\b/i.test(line)) ?? lines[lines.length - 1]).slice(0, 300));
}

/** Gives why the commit does not build, if so. What went wrong with this node is thrown instead, and not remembered. */
async function runBuild(command: string, minutes: number, label: string, { folder, log }: Layout) {
  const output = await open(log, 'w');
  const child = spawnTethered('/bin/sh', ['-c', command], {
    cwd: folder,
    env: withoutGitContext(kernelEnvironment()),
    stdio: ['ignore', output.fd, output.fd, 'ignore'],
    signal: 'KILL',
  });
  let late = false;
  const timer = setTimeout(() => ((late = true), killGroup(child)), minutes * 60_000);
  const [code, signal] = await once(child, 'exit').finally(() => (clearTimeout(timer), output.close()));
  if (code === 0) return undefined;
  if (late)
    throw new VersionError('farm', `the build of ${label} took over ${minutes} minutes (buildMinutes); see ${log}`);
  if (signal) throw new VersionError('farm', `the build of ${label} was stopped by ${signal}; see ${log}`);
  const failure = (await firstError(log)) || `the build exited with status ${code}`;
  // A tool that is missing may be installed by the next time.
  if (code === 127) throw new VersionError('input', `${label} does not build: ${failure}; see ${log}`);
  return failure;
}

async function build(project: Project, repository: string, commit: string, layout: Layout): Promise<void> {
  const label = `${project.name}@${commit.slice(0, 12)}`;
  const { build: command, buildMinutes = DEFAULT_BUILD_MINUTES } = project;
  await rm(layout.entry, { recursive: true, force: true });
  await mkdir(layout.entry, { recursive: true });
  await checkOut(repository, commit, layout);
  if (command) process.stderr.write(`building ${label}, with its log in ${layout.log}\n`);
  const failure = command && (await runBuild(command, buildMinutes, label, layout));
  const record: BuildRecord = { ...(await describeCommit(repository, commit)), failure };
  await writeFile(`${layout.record}.partial`, JSON.stringify(record));
  await rename(`${layout.record}.partial`, layout.record);
}

/** Builds a commit once for this node, apart from the user's own tree. A commit that does not build is tried once too. */
export async function buildProject(project: Project, ref: string, home: string): Promise<ProjectBuild> {
  // A worker is given the full hash, and needs no repository for a commit that it has built before.
  let layout = layoutOf(project, /^[0-9a-f]{40,64}$/.test(ref) ? ref : '', home);
  if (!existsSync(layout.record)) {
    const { repository, commit } = await resolveCommit(ref, home, project);
    layout = layoutOf(project, commit, home);
    const buildOnce = async () => existsSync(layout.record) || build(project, repository, commit, layout);
    if (!existsSync(layout.record)) await withLock(layout.entry, buildOnce, { forever: true });
  }
  const { failure, ...commit }: BuildRecord = JSON.parse(await readFile(layout.record, 'utf8'));
  if (!failure) return { ...commit, folder: layout.folder };
  const advice = `see ${layout.log}, and delete its folder to build again`;
  throw new VersionError('input', `${project.name}@${commit.hash.slice(0, 12)} does not build: ${failure}; ${advice}`);
}
