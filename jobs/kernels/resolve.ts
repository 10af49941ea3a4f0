import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { quote, unknownName } from '../../corpus/format/errors.js';
import { nativeCodeHash } from '../code-hash.js';
import { FarmError, UsageError } from '../errors.js';
import { builtPath } from '../paths.js';
import { readHome } from '../settings.js';
import type { AdapterContext } from './adapter.js';
import { readProjects, type Project } from './config.js';
import { kernelEntries, type KernelEntry } from './list.js';
import type { CommandLaunch } from './sandbox/command-process.js';

const EXEC = 'exec:';
const NAME_LIMIT_BYTES = 2000;

/** What a kernel's name means. Only a `builtin` runs no code but this installation's. */
export type KernelSpec =
  | { type: 'builtin'; entry: KernelEntry }
  | { type: 'release'; entry: KernelEntry; package: string; version: string }
  | { type: 'commit'; entry: KernelEntry; ref: string }
  | { type: 'project'; entry: Project; ref: string }
  | { type: 'exec'; command: string };

export type Launch = CommandLaunch | { adapter: string; context: AdapterContext };

/** A kernel that this node can start. Plain data. */
export interface Kernel {
  /** As the user wrote it. */
  name: string;
  /** The name from which any node resolves this very kernel: a git ref or a partial version is made exact. */
  spec: string;
  /** A release, a hash of code, a commit, or `external` for a program of which nothing is known. */
  version: string;
  /** For a commit: its subject, and when it was made. */
  commit?: { subject: string; date: string };
  launch: Launch;
}

/** Nothing that the farm can see tells one build of an outside program from the next. */
export const isExternal = (name: string): boolean => name.startsWith(EXEC);

/** The version to store with an answer. Only an outside program is taken at its word. */
export const versionOf = ({ spec, version }: Kernel, answer: { version?: string }): string =>
  (isExternal(spec) && answer.version) || version;

function findProject(name: string): Project {
  const projects = readProjects();
  const project = projects.find((candidate) => candidate.name === name);
  if (project) return project;
  const names = [...kernelEntries, ...projects].map((candidate) => candidate.name);
  const advice = 'for a program of your own, write exec:COMMAND, or name it in brepfarm.json';
  throw new UsageError(`${unknownName('kernel', name, names)} (${advice})`);
}

/** Reads a kernel's name, and nothing else but brepfarm.json. Throws a `UsageError`. */
export function parseKernelSpec(text: string): KernelSpec {
  if (Buffer.byteLength(text) > NAME_LIMIT_BYTES || text.includes('\0')) {
    throw new UsageError(`a kernel's name may have ${NAME_LIMIT_BYTES} bytes: put a longer command in a script`);
  }
  if (isExternal(text)) {
    if (text.trim() === EXEC) throw new UsageError('"exec:" must be followed by a command');
    return { type: 'exec', command: text.slice(EXEC.length) };
  }
  const [name, version] = text.split(/@(.*)/s) as [string, string?];
  const entry = kernelEntries.find((candidate) => candidate.name === name);
  if (version === '') throw new UsageError(`${quote(text)} must be followed by a version`);
  if (!entry) return { type: 'project', entry: findProject(name), ref: version ?? 'HEAD' };
  if (version === undefined) return { type: 'builtin', entry };
  if (entry.package) return { type: 'release', entry, package: entry.package, version };
  if (name === 'native') return { type: 'commit', entry, ref: version };
  throw new UsageError(`the kernel ${name} has no other versions`);
}

function installedPackage(name: string): { folder: string; version: string } {
  for (const modules of createRequire(import.meta.url).resolve.paths(name) ?? []) {
    const manifest = join(modules, name, 'package.json');
    if (!existsSync(manifest)) continue;
    const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
    return { folder: join(modules, name), version };
  }
  throw new FarmError(`the package ${name} is not installed`);
}

function launchOf(entry: KernelEntry, packageFolder = '', root = builtPath('')): Launch {
  return { adapter: join(root, 'jobs/kernels', entry.adapter), context: { name: entry.name, packageFolder } };
}

/** Finds a kernel, and installs or builds it in `home` if need be. Does not ask whether the node allows that. */
export async function resolveKernel(name: string, home = readHome()): Promise<Kernel> {
  const spec = parseKernelSpec(name);
  if (spec.type === 'exec') return { name, spec: name, version: 'external', launch: { command: spec.command } };
  if (spec.type === 'builtin') {
    const { entry } = spec;
    const peer = entry.package ? installedPackage(entry.package) : undefined;
    return { name, spec: name, version: peer?.version ?? nativeCodeHash(), launch: launchOf(entry, peer?.folder) };
  }
  const versions = await import('./versions/index.js');
  try {
    if (spec.type === 'project') {
      const { hash, folder, ...commit } = await versions.buildProject(spec.entry, spec.ref, home);
      const launch = { command: spec.entry.run, folder };
      return { name, spec: `${spec.entry.name}@${hash}`, version: hash, commit, launch };
    }
    const { entry } = spec;
    if (spec.type === 'release') {
      const { version, directory } = await versions.installRelease(spec.package, spec.version, home);
      const kernel = { name, spec: `${entry.name}@${version}`, version, launch: launchOf(entry, directory) };
      await versions.requireFit(kernel);
      return kernel;
    }
    const { commit, root, about } = await versions.buildCommit(spec.ref, home);
    const launch = launchOf(entry, '', root);
    return { name, spec: `native@${commit}`, version: commit.slice(0, 12), commit: about, launch };
  } catch (error) {
    if (!(error instanceof versions.VersionError)) throw error;
    throw error.kind === 'input' ? new UsageError(error.message) : new FarmError(error.message);
  }
}

/** Every name is read before any is fetched, and one given twice counts once. */
export async function resolveKernels(names: readonly string[], home = readHome()): Promise<Kernel[]> {
  names.forEach(parseKernelSpec);
  const kernels: Kernel[] = [];
  for (const name of new Set(names)) kernels.push(await resolveKernel(name, home));
  return kernels;
}
