import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { packageRoot } from '../../jobs/paths.js';

type Formatter = (value: string | string[]) => string;
type Formats = () => { id: string; formatter: Formatter }[];

const RELEASE = '@grafana/scenes@9.2.2';
const MODULE = 'package/dist/esm/variables/interpolation/formatRegistry.js';
const CACHE = join(packageRoot, 'node_modules/.cache', RELEASE);

const run = promisify(execFile);

/** The package is no dependency, as its peers are some 460 packages that need a later Node. One module is enough. */
async function fetchModule(): Promise<string> {
  mkdirSync(CACHE, { recursive: true });
  const packed = await run('npm', ['pack', RELEASE, '--silent', '--pack-destination', CACHE]);
  const { stdout } = await run('tar', ['-xzOf', join(CACHE, packed.stdout.trim()), MODULE]);
  await writeFile(join(CACHE, 'formats.js'), stdout);
  return stdout;
}

/** What the module takes from others, as far as the formatters for SQL need it. */
const IMPORTS = {
  t: () => '',
  isArray: Array.isArray,
  map: (values: string[], change: (value: string) => string) => values.map(change),
  replace: (text: string, pattern: RegExp, by: () => string) => text.replace(pattern, by),
  VariableFormatID: new Proxy({}, { get: (_, name) => String(name).toLowerCase() }),
  Registry: class {
    constructor(readonly list: Formats) {}
  },
};

/** Grafana's own formatters of variables, by name; or nothing, if the registry cannot be reached. */
export async function loadFormatters(): Promise<Map<string, Formatter> | undefined> {
  const source = await readFile(join(CACHE, 'formats.js'), 'utf8').catch(() => fetchModule().catch(() => undefined));
  if (source === undefined) return undefined;
  const exports: { formatRegistry?: { list: Formats } } = {};
  runInNewContext(ts.transpile(source, { module: ts.ModuleKind.CommonJS }), { exports, require: () => IMPORTS });
  return new Map(exports.formatRegistry!.list().map(({ id, formatter }) => [id, formatter]));
}
