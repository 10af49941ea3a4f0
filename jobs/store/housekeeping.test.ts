import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { caseId } from '../../corpus/format/index.js';
import { checkUp } from '../analysis/doctor.js';
import { acceptFailures, failureGroups, withdrawAcceptances } from '../analysis/failures.js';
import { AWKWARD_TEXT } from '../analysis/testing/kernels.js';
import { resolveKernels } from '../kernels/resolve.js';
import { sweep } from '../queue/sweep.js';
import { temporaryFarm } from '../testing/farm.js';
import { boxCase, puppetName } from '../testing/kernels.js';
import { brepfarm } from '../testing/processes.js';
import { countNews, unexpectedPasses } from './accepted.js';
import { exportRuns } from './archive/export.js';
import { RUN_TABLES } from './archive/format.js';
import { importRuns } from './archive/import.js';
import { loadAnswer, loadCase } from './cases.js';
import { prune } from './prune.js';
import { addRun, times } from './reports/testing/history.js';

const cases = [
  boxCase('fine'),
  boxCase('pinned', 1 / 3),
  boxCase(`wrong ${AWKWARD_TEXT}`, 0.1),
  boxCase('wrong', 2),
  boxCase('refuse'),
];
let here, there, run;

beforeAll(async () => {
  [here, there] = await Promise.all([temporaryFarm(), temporaryFarm()]);
  const sources = [
    { family: 'boxes', cases: cases.map((each) => ({ case: each })) },
    { family: 'rotated-cubes', seed: 1, count: 5 },
  ];
  run = (await sweep(here, { sources, kernels: await resolveKernels([puppetName()]), label: 'kept' }, { workers: 1 }))
    .id;
});
afterAll(() => Promise.all([here.close(), there.close()]));

const fileNamed = (name) => join(here.settings.home, name);
const rowsOf = ({ database }, table, id) =>
  database.query(`SELECT to_jsonb(${table}) - 'run_id' AS row FROM ${table} WHERE run_id = $1 ORDER BY 1`, [id]);
const everything = (farm, id) => Promise.all(RUN_TABLES.map((table) => rowsOf(farm, table, id)));
const forgetRuns = () => there.database.query('DELETE FROM runs');

describe('export and import', () => {
  let lines;
  beforeAll(async () => {
    await exportRuns(here.database, [run], fileNamed('runs.gz'));
    lines = gunzipSync(readFileSync(fileNamed('runs.gz')))
      .toString()
      .trimEnd()
      .split('\n');
  });

  test('a run arrives whole under a new id, and only once', async () => {
    await addRun(there.database, [{}]);
    const { stdout } = await brepfarm(['import', fileNamed('runs.gz')], { settings: there.settings });
    expect(stdout).toBe('Run 1 is now run 2.\n');
    expect(await everything(there, 2)).toEqual(await everything(here, run));
    expect((await loadCase(there.database, caseId(cases[2]))).case).toEqual(cases[2]);
    expect((await loadAnswer(there.database, 2, puppetName(), caseId(cases[3]))).mesh.positions).toContain(3);
    expect(await importRuns(there.database, fileNamed('runs.gz'))).toEqual([{ from: 1, run: 2, added: false }]);
  });

  test.each([
    ['with a byte-order mark and CRLF', () => `\ufeff${lines.join('\r\n')}\r\n\r\n`],
    ['in UTF-16', () => Buffer.from(`\ufeff${lines.join('\n')}`, 'utf16le')],
    ['twice over', () => [...lines, ...lines].join('\n')],
  ])('an archive saved %s reads the same', async (_, content) => {
    await forgetRuns();
    writeFileSync(fileNamed('saved'), content());
    const [{ run: id }] = await importRuns(there.database, fileNamed('saved'));
    expect(await everything(there, id)).toEqual(await everything(here, run));
  });

  test.each([
    ['cut short', () => lines.slice(0, -1).join('\n'), /damaged: the file is cut short/],
    ['cut short while compressed', () => readFileSync(fileNamed('runs.gz')).subarray(0, -40), /the file is cut short/],
    ['missing a line', () => lines.toSpliced(5, 1).join('\n'), /damaged:\d+: \d+ lines should come before/],
    ['empty', () => '', /the file is empty/],
    ['a case file', () => JSON.stringify(cases[0]), /damaged:1: this is not an archive/],
    ['of a later version', () => lines.join('\n').replace('"version":1', '"version":2'), /is of version 2/],
    [
      'of a run that would be taken up',
      () => lines.join('\n').replace('"finished"', '"running"'),
      /damaged:2: 0\.state/,
    ],
    [
      'with a case under a false id',
      () => lines.join('\n').replace('[2,2,2]', '[2,2,3]'),
      /damaged:3: the case .* does not match/,
    ],
    ['with another table', () => lines.join('\n').replace('"run_kernels"', '"schedules"'), /unknown table "schedules"/],
    ['with another column', () => lines.join('\n').replace('"spec"', '"a\\"; --"'), /run_kernels has no column/],
    [
      'with a word for a number',
      () => lines.join('\n').replace('"position":0', '"position":"x"'),
      /damaged:4: invalid input/,
    ],
  ])('an archive that is %s is refused, and nothing is imported', async (_, content, message) => {
    await forgetRuns();
    writeFileSync(fileNamed('damaged'), content());
    const refusal = { name: 'UsageError', message: expect.stringMatching(message) };
    await expect(importRuns(there.database, fileNamed('damaged'))).rejects.toMatchObject(refusal);
    expect(await there.database.query('SELECT id FROM runs')).toEqual([]);
  });

  test('a folder that is not there is bad input', async () => {
    await expect(exportRuns(here.database, [run], fileNamed('no/runs'))).rejects.toMatchObject({ name: 'UsageError' });
  });
});

test('pruning keeps trends, failures and pinned cases, here and after an export', async () => {
  const [rule, pinned] = [{ olderThanSeconds: 0, keepLast: 0, answers: true }, [caseId(cases[1])]];
  const trends = () => Promise.all(['run_summary', 'failure_groups'].map((view) => rowsOf(here, view, run)));
  const before = await trends();
  for (const lenient of [{ olderThanSeconds: 3600 }, { keepLast: 1 }]) {
    expect(await prune(here.database, { ...rule, ...lenient }, pinned)).toMatchObject({ runs: [] });
  }
  const pruned = { runs: [run], results: 6, answers: 1 };
  expect([await prune(here.database, rule, pinned, true), await prune(here.database, rule, pinned)]).toEqual([
    pruned,
    pruned,
  ]);
  const left = await here.database.query('SELECT case_id FROM results WHERE run_id = $1 ORDER BY ordinal', [run]);
  expect(left.map((row) => row.case_id)).toEqual(cases.slice(1).map(caseId));
  expect(await trends()).toEqual(before);

  await forgetRuns();
  await brepfarm(['export', '--out', fileNamed('pruned.jsonl')], { settings: here.settings });
  const [{ run: id }] = await importRuns(there.database, fileNamed('pruned.jsonl'));
  expect(await everything(there, id)).toEqual(await everything(here, run));
});

describe('groups and acceptance', () => {
  const failing = (check, contact, more = {}) => ({
    verdict: 'wrong',
    check,
    parameters: { contact },
    bytes: 500,
    ...more,
  });

  test('thousands of failures become a few groups, each with its smallest case and its history', async () => {
    const { database } = there;
    await forgetRuns();
    await addRun(database, [failing('volume', 'face-face')]);
    const id = await addRun(database, [
      ...times(2000, failing('volume', 'face-face')),
      failing('volume', 'face-face', { bytes: 9, caseId: 'abcd01' }),
      ...times(1000, failing('area', 'edge-edge')),
      failing('area', 'edge-edge', { kernel: 'native@main' }),
    ]);
    const [old, fresh, other] = await failureGroups(database, { run: id });
    expect(old).toMatchObject({ signature: 'volume/face-face', failures: 2001, news: 2001, smallestNews: 'abcd01' });
    expect([old.firstSeen < old.lastSeen, fresh.firstSeen === fresh.lastSeen, other.kernel]).toEqual([
      true,
      true,
      'native@main',
    ]);

    await acceptFailures(database, 'native', ['area/edge-edge', 'abcd'], 'known');
    expect(await countNews(database, id)).toBe(2000);
    await expect(acceptFailures(database, 'jscad', ['abcd01'], 'known')).rejects.toThrow(
      'no failure of jscad, but of native',
    );
    await expect(acceptFailures(database, 'native', ['abcd01'], ' ')).rejects.toThrow('--reason');
    await acceptFailures(database, 'native', ['volume/face-face'], 'known too');
    expect(await brepfarm(['failures'], { settings: there.settings })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('3,002 accepted'),
    });

    const later = await addRun(database, [{ caseId: 'abcd01' }, failing('volume', 'face-face')]);
    expect(await unexpectedPasses(database, later)).toEqual([{ kernel: 'native', target: 'abcd01', reason: 'known' }]);
    await withdrawAcceptances(database, 'native', ['volume/face-face', 'abcd']);
    expect(await countNews(database, id)).toBe(2001);
  });
});

describe('doctor', () => {
  async function statesOf(kernels, environment) {
    const findings = [];
    for await (const finding of checkUp(kernels, { BREPFARM_HOME: here.settings.home, ...environment }))
      findings.push(finding);
    return {
      states: Object.fromEntries(findings.map(({ check, state }) => [check, state])),
      text: JSON.stringify(findings),
    };
  }

  test('it tries the database, the queue and each kernel, and goes on past one that fails', async () => {
    const { states } = await statesOf(['exec:exit 1', 'manifold'], {});
    expect(states).toMatchObject({
      node: 'ok',
      database: 'ok',
      queue: 'ok',
      workers: 'ok',
      'exec:exit 1': 'failed',
      manifold: 'ok',
    });
  });

  test('a database that refuses the connection is named, without its password', async () => {
    const databaseUrl = here.database.url.replace(/\/(\w+)(\?|$)/, '/no_such_database$2');
    const { states, text } = await statesOf([], { DATABASE_URL: databaseUrl });
    expect([states.database, states.queue]).toEqual(['failed', undefined]);
    expect(text).toContain('no_such_database');
    expect((await statesOf([], { REDIS_URL: 'hunter2' })).text).not.toContain('hunter2');
  });
});
