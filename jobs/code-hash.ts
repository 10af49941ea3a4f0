import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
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

/** A hash of all else that decides a verdict: the families, the judge and the peers' adapters, as they are now. */
export function builtFarmCodeHash(): string {
  return hashBuiltFolders(['corpus', 'jobs/kernels'], /\/testing\/|^jobs\/kernels\/(native|versions)\//);
}

let firstFarmHash: string | undefined;

/** The same, as this process first found them. */
export function farmCodeHash(): string {
  return (firstFarmHash ??= builtFarmCodeHash());
}

/** When the last build ended, if one has. */
export function builtAt(): number | undefined {
  return statSync(builtPath('.sources'), { throwIfNoEntry: false })?.mtimeMs;
}
