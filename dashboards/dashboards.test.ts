import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { VERDICT_COLOURS } from '../apps/web/lib/palette.js';
import type { Farm } from '../jobs/farm.js';
import { packageRoot } from '../jobs/paths.js';
import { addRun, times, type Row } from '../jobs/store/reports/testing/history.js';
import { temporaryFarm } from '../jobs/testing/farm.js';
import { isAtHand } from '../jobs/testing/servers.js';
import { loadFormatters } from './testing/grafana-formats.js';
import { GrafanaTypes } from './testing/grafana-types.js';

const read = (name: string) => readFileSync(join(packageRoot, 'dashboards', name), 'utf8');
const files = readdirSync(join(packageRoot, 'dashboards')).filter((name) => name.endsWith('.json'));
const AWKWARD = `exec:"./my kernel" \\" '); DROP VIEW run_summary; --`;
const LABEL = `Tom's "night"`;

const types = new GrafanaTypes(['dashboard', 'timeseries', 'table', 'stat', 'barchart']);
const formatters = await loadFormatters();
const canFormat = isAtHand('Grafana’s queries', formatters ? [] : ['@grafana/scenes from the npm registry']);
let farm: Farm;
let reader: pg.PoolClient;
let filled: Promise<void> | undefined;

function night(check: string, failing: string): Row[] {
  const parameters = { angle: 1e-7, contact: 'face' };
  return [AWKWARD, 'native'].flatMap((kernel): Row[] => [
    ...times(3, { kernel, parameters, deviation: 1e-12 }),
    ...['a', 'b'].map((caseId): Row => ({
      kernel,
      caseId,
      parameters,
      ...(caseId === failing && { verdict: 'wrong', check, deviation: 0.1 }),
    })),
  ]);
}

async function fill(): Promise<void> {
  await addRun(farm.database, night('volume', 'a'), LABEL);
  const run = await addRun(farm.database, night('closed', 'b'), LABEL);
  await farm.database.query(`
    INSERT INTO batches (run_id, source, first, count, worker, queued_at, started_at, finished_at)
    VALUES (${run}, 0, 0, 5, 'w', now(), now(), now());
    INSERT INTO workers (id, host, pid, code_hash, slots, busy, refusals, results, rss_mb, expires_at)
    VALUES ('w', 'node', 1, '', 2, 1, '{}', 10, 90, now() + interval '1 hour')`);
}

beforeAll(async () => {
  farm = await temporaryFarm();
  reader = await farm.database.pool.connect();
  await reader.query('SET ROLE brepfarm_reader');
});

afterAll(async () => {
  reader.release(true);
  await farm.close();
});

type Variables = Record<string, string | string[]>;

/** What Grafana does to a query before it sends it. A variable without a format stays, and so fails the query. */
function interpolate(sql: string, variables: Variables): string {
  return sql
    .replace(/\$__timeFilter\((\w+)\)/g, "$1 BETWEEN now() - interval '30 days' AND now()")
    .replace(/\$\{(\w+):(\w+)\}/g, (_, name, format) => formatters!.get(format)!(variables[name]));
}

/** As Grafana chooses them: all the options of a variable that takes several, else the first, else nothing. */
async function chooseVariables(list: { type: string; name: string; query: string; multi?: boolean }[]) {
  const variables: Variables = {};
  for (const { name, query, multi } of list.filter(({ type }) => type === 'query')) {
    const { rows } = await reader.query(interpolate(query, variables));
    const values = rows.map((row) => String(Object.values(row)[0]));
    variables[name] = multi ? values : (values[0] ?? '');
  }
  return variables;
}

test('there are five dashboards, for the data source that is provisioned', () => {
  expect(files).toHaveLength(5);
  const [, uid, type] = /uid: (\S+)\s+type: (\S+)/.exec(read('provisioning/datasources/brepfarm.yml'))!;
  for (const panel of files.flatMap((file) => JSON.parse(read(file)).panels))
    expect(panel.datasource).toEqual({ uid, type });
});

test('the check against Grafana’s types finds a misspelt key, a bad value and a missing key', () => {
  const problems = (change: object) =>
    types.problems({ ...JSON.parse(read(files[0])), ...change }, 'dashboard', 'Dashboard');
  expect(problems({ titel: '' })).toEqual(['Dashboard.titel is unknown']);
  expect(problems({ graphTooltip: 7 })).toHaveLength(1);
  expect(problems({ panels: [{ type: 'stat', gridPos: { x: 0, y: 0, w: 1 } }] })).toEqual([
    'Dashboard.panels[0].gridPos.h is missing',
  ]);
});

test('Grafana’s role can read no table, and change nothing', async () => {
  for (const sql of [
    'SELECT * FROM cases',
    'SELECT * FROM results',
    'DELETE FROM worker_status',
    'CREATE TABLE mine ()',
  ]) {
    await expect(reader.query(sql)).rejects.toThrow('permission denied');
  }
});

test.runIf(canFormat).each(files)('%s has no query that fails on a fresh farm', async (file) => {
  const { templating, panels } = JSON.parse(read(file));
  const variables = await chooseVariables(templating.list);
  expect(Object.values(variables).flat().join('')).toBe('');
  for (const { title, targets } of panels)
    await expect(reader.query(interpolate(targets[0].rawSql, variables)), title).resolves.toBeDefined();
});

describe.each(files)('%s', (file) => {
  const dashboard = JSON.parse(read(file));
  beforeAll(() => (filled ??= fill()));

  test('has the shape that Grafana declares', () => {
    expect(types.problems(dashboard, 'dashboard', 'Dashboard')).toEqual([]);
    for (const { type, options, fieldConfig } of dashboard.panels) {
      expect(types.problems(options, type, 'Options')).toEqual([]);
      if (fieldConfig.defaults.custom)
        expect(types.problems(fieldConfig.defaults.custom, type, 'FieldConfig')).toEqual([]);
    }
  });

  test.runIf(canFormat)('gets rows for every variable and panel, with the columns that the panel names', async () => {
    const variables = await chooseVariables(dashboard.templating.list);
    for (const [name, value] of Object.entries(variables)) expect(value, name).not.toHaveLength(0);
    if (variables.kernel) variables.kernel = [AWKWARD];
    for (const { title, type, targets, transformations, fieldConfig } of dashboard.panels) {
      const { rows } = await reader.query(interpolate(targets[0].rawSql, variables));
      expect(rows, title).not.toHaveLength(0);
      const matrix = transformations?.[0].options;
      const named = matrix
        ? [matrix.rowField, matrix.columnField, matrix.valueField]
        : type === 'timeseries'
          ? ['time']
          : fieldConfig.overrides.map(({ matcher }) => matcher.options);
      expect(Object.keys(rows[0]), title).toEqual(expect.arrayContaining(named));
    }
  });

  test('links to the pages, and colours verdicts as they do', () => {
    const text = JSON.stringify(dashboard);
    expect(text).toContain(file === 'health.json' ? '${farm:raw}/runs/' : '${farm:raw}/cases/');
    for (const [verdict, colour] of Object.entries(VERDICT_COLOURS)) {
      for (const [, used] of text.matchAll(new RegExp(`"${verdict}"[^#]{0,80}(#\\w{6})`, 'g')))
        expect(used).toBe(colour);
    }
  });
});
