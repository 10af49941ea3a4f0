import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtPath } from './paths.js';

function hashBuiltFolders(folders: string[], leaveOut: RegExp): string {
  const hash = createHash('sha256');
  for (const folder of folders) {
    const files = readdirSync(builtPath(folder), { recursive: true, encoding: 'utf8' }).sort();
    for (const file of files.map((name) => join(folder, name))) {
      if (!/\.(js|wasm)$/.test(file) || leaveOut.test(file)) continue;
      hash.update(`${file}\0`).update(readFileSync(builtPath(file), 'latin1').replaceAll('\r\n', '\n'));
    }
  }
  return hash.digest('hex').slice(0, 12);
}

/** The version of the native kernel: a hash of its code and its adapter's, as the next child will load them. */
export function nativeCodeHash(): string {
  return hashBuiltFolders(['kernel', 'jobs/kernels/native'], /\/testing\//);
}

let farmHash: string | undefined;

/** A hash of all else that decides a verdict: the families, the judge and the peers' adapters, as this process found them. */
export function farmCodeHash(): string {
  farmHash ??= hashBuiltFolders(['corpus', 'jobs/kernels'], /\/testing\/|^jobs\/kernels\/(native|versions)\//);
  return farmHash;
}
