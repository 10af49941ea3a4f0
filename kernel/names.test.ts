import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('.', import.meta.url));

/** The names that a module defines and exports, in a declaration or in a list. Those passed on from another do not count. */
function exportsOf(text: string): string[] {
  const declared = text.matchAll(
    /^export (?:abstract |async |declare )*(?:class|function\*?|const|let|interface|type|enum) (\w+)/gm,
  );
  const listed = text.matchAll(/^export (?:const [[{]([^=]*)[\]}] =|(?:type )?\{([^}]*)\};)/gm);
  const imported = new Set([...text.matchAll(/^import [^{;]*\{([^}]*)\}/gm)].flatMap(([, list]) => namesIn(list)));
  const own = [...listed]
    .flatMap(([, pattern, list]) => namesIn(pattern ?? list))
    .filter((name) => !imported.has(name));
  return [...new Set([...[...declared].map(([, name]) => name), ...own])];
}

const namesIn = (list: string): string[] => list.split(',').flatMap((entry) => entry.match(/\w+(?=\s*$)/) ?? []);

it('finds every form of export', () => {
  const text = [
    "import { i } from './i.js';",
    'export abstract class A {}',
    'export const [b, c] = [1, 2];',
    'export { d, e as f, i };',
    "export { g } from './g.js';",
    'const h = 1;',
  ].join('\n');
  expect(exportsOf(text)).toEqual(['A', 'b', 'c', 'd', 'f']);
});

it('no name is exported by two modules of the kernel', () => {
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter(
    (file) => file.endsWith('.ts') && !/\.test\.ts$|\btesting\b/.test(file),
  );
  const homes = new Map<string, string[]>();
  for (const file of files)
    for (const name of exportsOf(readFileSync(join(root, file), 'utf8')))
      homes.set(name, [...(homes.get(name) ?? []), file]);
  expect(homes.get('Face')).toHaveLength(1);
  expect([...homes].filter(([, places]) => places.length > 1)).toEqual([]);
});
