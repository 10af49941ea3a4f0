import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'node:util';
import ts from 'typescript';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';

/*
 * Every `ts` block of the README and the docs is a whole program. It must pass the type checker and run, and where a line
 * ends in `// → text`, the program must print that text.
 */

const root = fileURLToPath(new URL('..', import.meta.url));
const markdownIn = (folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));
const folder = mkdtempSync(join(tmpdir(), 'brepfarm-examples-'));

const examples = [...markdownIn(''), ...markdownIn('docs')].flatMap((page) => {
  const text = readFileSync(join(root, page), 'utf8');
  return [...text.matchAll(/^```(?:ts|typescript)\r?\n(.*?)^```/gms)].map(({ 1: code, index }) => {
    const place = `${page}:${text.slice(0, index).split('\n').length}`;
    return { place, code, file: join(folder, `${place.replace(/\W/g, '-')}.mts`) };
  });
});

const start = process.cwd();

beforeAll(() => {
  const kernel = JSON.stringify(join(root, 'kernel/index.js'));
  for (const { code, file } of examples) writeFileSync(file, code.replaceAll("'brepfarm/kernel'", kernel));
  mkdirSync(join(folder, 'output'));
  process.chdir(join(folder, 'output'));
});

afterEach(() => vi.restoreAllMocks());

afterAll(() => {
  process.chdir(start);
  rmSync(folder, { recursive: true });
});

it('finds the examples', () => {
  expect(examples.filter(({ place }) => place.includes('library.md')).length).toBeGreaterThan(5);
});

it.each(examples)('the example at $place runs, and prints what it says', async ({ code, file }) => {
  const printed = [];
  vi.spyOn(console, 'log').mockImplementation((...values) => printed.push(format(...values)));
  await import(file);
  const promised = [...code.matchAll(/\/\/ → (.*?)\r?$/gm)].map(([, text]) => text);
  expect(
    printed.filter((line) => promised.includes(line)),
    `it printed:\n${printed.join('\n')}\n`,
  ).toEqual(promised);
});

it('the examples pass the type checker', () => {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const settings = {
    ...options,
    noEmit: true,
    declaration: false,
    rootDir: undefined,
    typeRoots: [join(root, 'node_modules/@types')],
  };
  const program = ts.createProgram(
    examples.map(({ file }) => file),
    settings,
  );
  const problems = examples.flatMap(({ place, file }) =>
    program
      .getSemanticDiagnostics(program.getSourceFile(file))
      .map(({ messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
  );
  expect(problems).toEqual([]);
});
