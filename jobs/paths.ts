import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** The folder of this package's `package.json`, in a checkout or an installation. */
export const packageRoot = findPackageRoot();

/** The path of a compiled file. Child processes and threads run these even when tests run the sources. */
export function builtPath(relative: string): string {
  return join(packageRoot, 'dist', relative);
}
