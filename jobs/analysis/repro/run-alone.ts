import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AdapterContext } from '../../kernels/adapter.js';

export interface ScriptRun {
  ending: 'well' | 'fault' | 'crash' | 'timeout';
  output: string;
}

/** The last line of a script whose check has failed. An exception exits 1 too, but never gets this far. */
export const FAULT_LINE = 'The fault is there.';

/** The package that a script imports: a peer's, or one that holds just this very build of the native kernel. */
async function install(
  modules: string,
  name: string,
  { adapter, context }: { adapter: string; context: AdapterContext },
) {
  const folder = join(modules, name);
  await mkdir(context.packageFolder ? dirname(folder) : folder, { recursive: true });
  if (context.packageFolder) return symlink(context.packageFolder, folder, 'junction');
  const kernel = new URL('../../../kernel/index.js', pathToFileURL(adapter));
  await writeFile(join(folder, 'package.json'), JSON.stringify({ exports: { './kernel': './kernel.mjs' } }));
  await writeFile(join(folder, 'kernel.mjs'), `export * from ${JSON.stringify(kernel.href)};`);
}

/** Runs a script as its reader would: in an empty folder that has only the one package. */
export async function runAlone(
  script: string,
  packageName: string,
  launch: { adapter: string; context: AdapterContext },
  timeoutSeconds: number,
): Promise<ScriptRun> {
  const cwd = await mkdtemp(join(tmpdir(), 'brepfarm-repro-'));
  try {
    await install(join(cwd, 'node_modules'), packageName, launch);
    await writeFile(join(cwd, 'repro.mjs'), script);
    const options = {
      cwd,
      timeout: Math.ceil(timeoutSeconds * 1000),
      killSignal: 'SIGKILL',
      maxBuffer: 2 ** 26,
    } as const;
    return await new Promise((resolve) => {
      execFile(process.execPath, ['repro.mjs'], options, (error, stdout, stderr) => {
        const failed = error?.killed ? 'timeout' : stdout.includes(FAULT_LINE) ? 'fault' : 'crash';
        const thrown = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? (error ? stderr.slice(-200) : '');
        resolve({ ending: error ? failed : 'well', output: (stdout + thrown).trim() });
      });
    });
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
