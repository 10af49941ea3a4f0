import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cached } from './cache.js';
import { VersionError } from './errors.js';
import { complaint, runTool } from './tool.js';

export interface Release {
  /** The exact version, even when a partial one was asked for. */
  version: string;
  /** The package's own folder, which holds its `package.json`. */
  directory: string;
}

/** npm would also take a path, a URL or an alias here, and run whatever it names. */
const EXACT_VERSION = /^\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$/;
const PARTIAL_VERSION = /^\d+(\.\d+)?$/;
const NO_SUCH_RELEASE = /\b(ETARGET|E404|notarget)\b/;

/** Installs a release of a peer into this node's cache, once. `3`, `3.1` and `latest` name the newest that matches. */
export async function installRelease(packageName: string, wanted: string, home: string): Promise<Release> {
  const version = await resolveRelease(packageName, wanted);
  const name = `${packageName.replace('/', '+')}@${version}`;
  const entry = await cached(home, name, (staging) => npmInstall(packageName, version, staging));
  return { version, directory: join(entry, 'node_modules', packageName) };
}

/** The exact version that `wanted` names. The registry is asked only when it is not exact already. */
export async function resolveRelease(packageName: string, wanted: string): Promise<string> {
  const version = wanted.replace(/^v(?=\d)/, '');
  if (EXACT_VERSION.test(version)) return version;
  if (version !== 'latest' && !PARTIAL_VERSION.test(version)) {
    throw new VersionError('input', `${JSON.stringify(wanted)} is not a version: write one like 3.0.1, 3.0 or latest`);
  }
  const releases = await listReleases(packageName);
  const newest = releases.findLast((release) => version === 'latest' || release.startsWith(`${version}.`));
  if (newest === undefined) throw noSuchRelease(packageName, version, releases);
  return newest;
}

/** The published releases of a package, oldest first, without pre-releases. */
export async function listReleases(packageName: string): Promise<string[]> {
  const result = await runTool('npm', ['view', packageName, 'versions', '--json'], process.cwd());
  if (!result.ok) {
    throw new VersionError('farm', `cannot list the releases of ${packageName}: ${complaint(result.stderr)}`);
  }
  const listed: unknown = JSON.parse(result.stdout);
  const versions = [listed].flat().map(String);
  return versions.filter((version) => !version.includes('-')).sort(compareVersions);
}

/** Orders exact versions; a pre-release comes before its release. */
export function compareVersions(a: string, b: string): number {
  const [[releaseA, preA = '~'], [releaseB, preB = '~']] = [a.split(/-(.*)/), b.split(/-(.*)/)];
  return releaseA.localeCompare(releaseB, 'en', { numeric: true }) || Number(preA > preB) - Number(preA < preB);
}

async function npmInstall(packageName: string, version: string, staging: string): Promise<void> {
  await writeFile(join(staging, 'package.json'), '{ "private": true }\n');
  const quietly = ['--no-audit', '--no-fund', '--no-update-notifier', '--loglevel=error'];
  const bare = ['--ignore-scripts', '--omit=optional', '--omit=peer', '--global=false', '--prefix', staging];
  // The current folder stays, so that a project's own .npmrc is read as it is by `npm view`.
  const result = await runTool('npm', ['install', ...quietly, ...bare, `${packageName}@${version}`], process.cwd());
  if (result.ok) return;
  if (NO_SUCH_RELEASE.test(result.stderr)) {
    const releases = await listReleases(packageName);
    if (!releases.includes(version)) throw noSuchRelease(packageName, version, releases);
  }
  throw new VersionError('farm', `cannot install ${packageName}@${version}: ${complaint(result.stderr)}`);
}

function noSuchRelease(packageName: string, version: string, releases: readonly string[]): VersionError {
  const later = releases.findIndex((release) => compareVersions(release, version) > 0);
  const around = later < 0 ? releases.slice(-4) : releases.slice(Math.max(0, later - 2), later + 2);
  return new VersionError('input', `${packageName} has no release ${version}; the nearest are ${around.join(', ')}`);
}
