import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { caseId, parseCase, partHash } from '../../corpus/format/index.js';
import { resolveKernels } from '../kernels/resolve.js';
import { sweep } from '../queue/sweep.js';
import { temporaryFarm } from '../testing/farm.js';
import { boredPlate, stepOf } from '../testing/parts.js';
import { exportRuns } from './archive/export.js';
import { importRuns } from './archive/import.js';
import { loadCase, sourcesOfRun } from './cases.js';
import { loadPins, savePin } from './pins.js';
import { prune } from './prune.js';
import { readResults, tallyStages } from './results.js';

const text = stepOf(boredPlate).replace('DATA;', 'DATA;\r\n/* Maß "sha256" \\ 🔩 */');
const cases = [1, 2, 3].map((x) =>
  parseCase({
    name: `slid by ${x}`,
    model: {
      type: 'union',
      of: [
        { type: 'step', text },
        { type: 'step', text, body: 1, transform: [{ translate: [x, 0, 0] }] },
      ],
    },
  }),
);

/** Refuses each case with what it was given of its second operand. */
const ECHO = `require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
  const { type, text, body } = JSON.parse(line).model.of[1];
  const hash = require('crypto').createHash('sha256').update(text).digest('hex');
  console.log(JSON.stringify({ status: 'refused', reason: [type, body, hash].join(' ') }));
});`;

let here, there, run, echo, archive;

beforeAll(async () => {
  [here, there] = await Promise.all([temporaryFarm(), temporaryFarm()]);
  const program = join(here.settings.home, 'echo.cjs');
  writeFileSync(program, ECHO);
  echo = `exec:node ${program}`;
  const sources = [{ family: 'parts', cases: cases.map((each) => ({ case: each })) }];
  run = await sweep(here, { sources, kernels: await resolveKernels([echo, 'jscad']) }, { workers: 1 });
  await exportRuns(here.database, [run.id], (archive = join(here.settings.home, 'runs.jsonl')));
});
afterAll(() => Promise.all([here.close(), there.close()]));

test('a part is stored once, and its cases hold only its hash', async () => {
  expect(await here.database.query('SELECT * FROM parts')).toEqual([{ sha256: partHash(text), text }]);
  const bodies = await here.database.query('SELECT length(body) FROM cases');
  expect(bodies.map(({ length }) => length < 400)).toEqual([true, true, true]);
});

test('it reaches an outside kernel whole through the database, and a mesh kernel does not support it', async () => {
  const results = [];
  for await (const { verdict, reason } of readResults(here.database, run)) results.push([verdict, reason]);
  const pair = [
    ['refused', `step 1 ${partHash(text)}`],
    ['unsupported', 'no STEP parts'],
  ];
  expect(results).toEqual([...pair, ...pair, ...pair]);
  expect(await tallyStages(here.database, run.id)).toEqual([
    { kernel: echo, stage: 'boolean', verdict: 'refused', count: 3 },
  ]);
});

test('an archive whose part was altered, or left out, is refused', async () => {
  const damaged = join(here.settings.home, 'damaged.jsonl');
  const lines = readFileSync(archive, 'utf8');
  writeFileSync(damaged, lines.replace('Maß', 'Mass'));
  await expect(importRuns(there.database, damaged)).rejects.toThrow('does not match its hash');
  writeFileSync(damaged, lines.replace(/^\{"table":"parts".*\n/m, ''));
  await expect(importRuns(there.database, damaged)).rejects.toThrow(`the STEP part ${partHash(text)} is missing`);
});

test('its cases come back whole after export, import and pruning', async () => {
  const [{ run: id }] = await importRuns(there.database, archive);
  const { runs } = await prune(there.database, { olderThanSeconds: 0, keepLast: 0, answers: true }, []);
  expect(runs).toEqual([id]);
  expect((await loadCase(there.database, caseId(cases[1]))).case).toEqual(cases[1]);
  expect(await sourcesOfRun(there.database, id)).toMatchObject([{ cases: cases.map((each) => ({ case: each })) }]);
});

test('a pin brings its own part', async () => {
  const pinned = parseCase({ name: 'other', model: { type: 'step', text: `${text}\n` } });
  await savePin(there.database, pinned);
  expect(await loadPins(there.database)).toEqual([{ id: caseId(pinned), case: pinned, note: null }]);
});
