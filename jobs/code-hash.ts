import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtPath } from './paths.js';

const known = new Map<string, string>();

function hashBuiltFolders(folders: string[], leaveOut: RegExp): string {
  const key = folders.join();
  const remembered = known.get(key);
  if (remembered) return remembered;
  const hash = createHash('sha256');
  for (const folder of folders) {
    const files = readdirSync(builtPath(folder), { recursive: true, encoding: 'utf8' }).sort();
    for (const file of files.map((name) => join(folder, name))) {
      if (!/\.(js|wasm)$/.test(file) || leaveOut.test(file)) continue;
      hash.update(`${file}\0`).update(readFileSync(builtPath(file), 'latin1').replaceAll('\r\n', '\n'));
    }
  }
  const digest = hash.digest('hex').slice(0, 12);
  known.set(key, digest);
  return digest;
}

/** The version of the native kernel: a hash of its code and its adapter's. */
export function nativeCodeHash(): string {
  return hashBuiltFolders(['kernel', 'jobs/kernels/native'], /\/testing\//);
}

/** A hash of all else that decides a verdict: the families, the judge and the peers' adapters. */
export function farmCodeHash(): string {
  return hashBuiltFolders(['corpus', 'jobs/kernels'], /\/testing\/|^jobs\/kernels\/(native|versions)\//);
}
