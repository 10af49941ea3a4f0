import { fileURLToPath } from 'node:url';
import type { SolidCase } from '../../../corpus/format/index.js';

export const FLAWED = `exec:'${process.execPath}' '${fileURLToPath(new URL('flawed-kernel.js', import.meta.url))}'`;

/** Text that would do something in a spreadsheet, a page, a query, XML, Markdown or a script. */
export const AWKWARD = `=1+1 <img src=x onerror="document.title='ran'"> '); DROP TABLE results; -- ]]> | [a](b) */\nprocess.exit(9)`;

export const cube = (name: string, flaw?: 'none' | 'crack' | 'fold'): SolidCase => ({
  name,
  model: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] },
  ...(flaw && { tags: [flaw] }),
});
