import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtPath } from '../../paths.js';
import { cached, versionCache } from './cache.js';
import type { CompileReport, CompileRequest } from './compile.js';
import { VersionError } from './errors.js';
import { installRelease } from './releases.js';
import { describeCommit, NATIVE_ENTRY, resolveCommit, type Commit } from './repository.js';
import { complaint, runTool } from './tool.js';

export interface Build {
  commit: string;
  /** Laid out like `dist/`: the native adapter's entry, and all that it imports. */
  root: string;
  /** Missing from a build that an earlier release made. */
  about?: Commit;
}

/** Used where the package was installed without its development tools. */
const COMPILER_RELEASE = '6.0.3';
const PACKAGE_LIST = 'packages.json';
const ABOUT = 'commit.json';

const COMPILER = builtPath('jobs/kernels/versions/compile.js');

const LOAD_ALL = `Promise.all(process.argv.slice(1).map((url) => import(url))).then(
  () => process.exit(0),
  (error) => (console.log(String(error)), process.exit(1)),
)`;

/** Builds the native kernel as it was at a commit, once for this node. Only what its adapter imports is compiled. */
export async function buildCommit(ref: string, home: string): Promise<Build> {
  const built = join(versionCache(home), `native@${ref}`);
  // A worker is given the full hash, and needs no repository for a commit that it has built before.
  if (/^[0-9a-f]{40,64}$/.test(ref) && existsSync(built)) return described(ref, built);
  const { repository, commit } = await resolveCommit(ref, home);
  const root = await cached(home, `native@${commit}`, (staging) => compile(repository, commit, staging, home));
  return described(commit, root);
}

async function described(commit: string, root: string): Promise<Build> {
  const about = existsSync(join(root, ABOUT)) ? JSON.parse(await readFile(join(root, ABOUT), 'utf8')) : undefined;
  return linked({ commit, root, about });
}

async function compile(repository: string, commit: string, output: string, home: string): Promise<void> {
  const typescript = ownPackage('typescript') ?? (await installRelease('typescript', COMPILER_RELEASE, home)).directory;
  const memo = join(versionCache(home), 'compiled');
  const request: CompileRequest = { repository, commit, entry: NATIVE_ENTRY, output, memo, typescript };
  const broken = (why: string) => new VersionError('input', `native@${commit.slice(0, 12)} does not build: ${why}`);

  const compiled = await runTool(process.execPath, [COMPILER, JSON.stringify(request)], output);
  if (!compiled.ok && compiled.stdout !== '') throw broken(compiled.stdout.trim());
  if (!compiled.ok) throw new VersionError('farm', `the compiler failed: ${complaint(compiled.stderr)}`);
  const { packages, entries }: CompileReport = JSON.parse(compiled.stdout);
  await writeFile(join(output, PACKAGE_LIST), JSON.stringify(packages));
  await writeFile(join(output, ABOUT), JSON.stringify(await describeCommit(repository, commit)));
  await writeFile(join(output, 'package.json'), '{ "type": "module" }\n');
  await linked({ commit, root: output });

  // Loading it here keeps a missing export or a throwing module from being charged to cases as crashes.
  const urls = entries.map((entry) => pathToFileURL(join(output, entry)).href);
  const loaded = await runTool(process.execPath, ['--eval', LOAD_ALL, ...urls], output);
  if (!loaded.ok) throw broken(complaint(loaded.stdout + loaded.stderr));
}

/** A build uses this installation's packages. The links are mended when the installation has moved. */
async function linked(build: Build): Promise<Build> {
  const packages: string[] = JSON.parse(await readFile(join(build.root, PACKAGE_LIST), 'utf8'));
  for (const name of packages) {
    const link = join(build.root, 'node_modules', name);
    if (existsSync(link)) continue;
    const target = ownPackage(name);
    if (target === undefined) {
      throw new VersionError('input', `native@${build.commit.slice(0, 12)} imports ${name}, which is not installed`);
    }
    const aside = `${link}.${randomUUID()}`;
    await mkdir(dirname(link), { recursive: true });
    await symlink(target, aside, 'junction');
    await rename(aside, link);
  }
  return build;
}

function ownPackage(name: string): string | undefined {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  return folders.map((folder) => join(folder, name)).find((folder) => existsSync(join(folder, 'package.json')));
}
