import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { families, generateCase } from '../../corpus/families/index.js';
import { caseId, parseCase, type Case, type SurfaceCase } from '../../corpus/format/index.js';
import type { Farm } from '../../jobs/farm.js';
import { WorkerNode } from '../../jobs/queue/worker/index.js';
import { loadPins, saveCase } from '../../jobs/store/pins.js';
import { temporaryFarm } from '../../jobs/testing/farm.js';
import { haveTools } from '../../jobs/testing/servers.js';
import { until } from '../../jobs/testing/wait.js';
import { buildServer } from './app.js';
import type { Api } from './context.js';
import { drawAnswer } from './drawing/index.js';
import { drawSurfaces } from './drawing/surfaces.js';
import { AWKWARD, cube, FLAWED } from './testing/cases.js';

const cases = {
  awkward: cube(AWKWARD),
  right: cube('right', 'none'),
  crack: cube('crack', 'crack'),
  fold: cube('fold', 'fold'),
};
const path = (subject: Case, rest = '') => `/api/cases/${caseId(subject)}${rest}`;
const log: string[] = [];
let farm: Farm;
let api: Api;
/** The same farm, served by an operator who has not allowed the flawed kernel. */
let strict: Api;

const get = (url: string, query: Record<string, string | number> = {}, server = api) =>
  server.inject({ url, query: Object.fromEntries(Object.entries(query).map(([key, value]) => [key, String(value)])) });
const post = (url: string, payload: object = {}) => api.inject({ method: 'POST', url, payload });

beforeAll(async () => {
  farm = await temporaryFarm();
  api = await buildServer(farm, { allow: [FLAWED], log: (line) => log.push(line) });
  strict = await buildServer(farm, { allow: [], log: (line) => log.push(line) });
  const worker = new WorkerNode(farm, { slots: 1, allow: [FLAWED], log: () => undefined });
  const started = await post('/api/runs', { cases: Object.values(cases), kernels: ['native', FLAWED], label: AWKWARD });
  expect(started).toMatchObject({ statusCode: 201, headers: { location: '/api/runs/1' } });
  await until(
    'the run ends',
    async () => (await farm.database.query(`SELECT FROM runs WHERE state = 'finished'`)).length,
  );
  await worker.stop();
});

afterAll(async () => {
  await Promise.all([api.close(), strict.close()]);
  await farm.close();
  expect(log).toEqual([]);
});

describe('a run', () => {
  test('is summed up, and its results come a page at a time', async () => {
    expect((await get('/api/overview')).json().latest.kernels).toMatchObject([
      { kernel: 'native', verdicts: { pass: 4 } },
      { kernel: FLAWED, verdicts: { pass: 1, refused: 1, invalid: 2 }, failureRate: 0.75 },
    ]);
    const pages = await Promise.all(
      [0, 3, 6].map(async (offset) => (await get('/api/runs/1/results', { offset, limit: 3 })).json()),
    );
    expect(pages.map(({ total, items }) => [total, items.length])).toEqual([
      [8, 3],
      [8, 3],
      [8, 2],
    ]);
    expect(new Set(pages.flatMap(({ items }) => items.map((result) => result.caseId + result.kernel))).size).toBe(8);
  });

  test('says when no worker takes it, and can be cancelled unless it has finished', async () => {
    const { id } = (await post('/api/runs', { families: ['rotated-cubes'], count: 5, tolerances: [0, 1e-6] })).json();
    expect((await get('/api/farm')).json()).toMatchObject({
      runs: [{ id, cases: 10, unserved: expect.stringContaining('brepfarm worker') }],
      queues: [{ kernels: ['native'], runs: [id] }],
    });
    expect((await post(`/api/runs/${id}/cancel`)).json().state).toBe('cancelled');
    expect((await post('/api/runs/1/cancel')).json().error).toMatchObject({ code: 'conflict', field: 'id' });
  });
});

describe('a bad request names its field', () => {
  test.each([
    ['/api/runs?limit=0', 400, 'limit'],
    ['/api/runs?limit=501', 400, 'limit'],
    ['/api/runs?offset=1e99', 400, 'offset'],
    ['/api/runs?stat=running', 400, 'stat'],
    ['/api/runs/one', 400, 'id'],
    ['/api/runs/99999999999', 400, 'id'],
    ['/api/runs/77/tolerance', 404, 'id'],
    ['/api/runs/1/results?verdict=fine', 400, 'verdict'],
    ['/api/runs/1/results?family=a%00b', 400, 'family'],
    ['/api/runs/1/results?kernel=a&kernel=b', 400, 'kernel'],
    ['/api/runs/1/results.csv?bin=NaN', 400, 'bin'],
    ['/api/comparison?base=1&head=1&baseKernel=native', 400, 'headKernel'],
    ['/api/comparison?base=1&head=1&baseKernel=jscad&headKernel=native', 404, 'baseKernel'],
    ['/api/cases/zzzz', 400, 'id'],
    ['/api/cases/0000000000000000', 404, 'id'],
    [path(cases.right, '?run=77'), 404, 'run'],
    [path(cases.right, '/inputs?node=5'), 400, 'node'],
    [path(cases.right, '/answer?kernel=natve'), 400, 'kernel'],
    ['/api/nothing', 404, 'path'],
    ['/api/%zz', 400, 'path'],
  ])('GET %s', async (url, status, field) => {
    const response = await api.inject(url);
    expect([response.statusCode, response.json()]).toEqual([
      status,
      { error: { code: expect.any(String), field, message: expect.stringContaining(field) } },
    ]);
  });

  test.each([
    ['{"count": 0}', 'count', /small/],
    ['{"families": ["rotated-cube"]}', 'families', /rotated-cubes/],
    ['{"families": []}', 'families', /at least one/],
    ['{"kernels": ["native", "manifol"]}', 'kernels.1', /manifold/],
    ['{"tolerances": [0, "tight"]}', 'tolerances.1', /number/],
    ['{"cases": [{"name": "x", "model": {"type": "sphere", "radius": -1}}]}', 'cases.0', /model\.radius/],
    ['{"count": 10000001}', 'count', /<=10000000/],
    ['{"timeout": 3601}', 'timeout', /<=3600/],
    ['{"colour": 1}', 'colour', /Unrecognized/],
    ['[]', 'body', /object/],
    ['{"count":', 'body', /JSON/],
  ])('POST %s', async (payload, field, message) => {
    const response = await api.inject({
      method: 'POST',
      url: '/api/runs',
      payload,
      headers: { 'content-type': 'application/json' },
    });
    expect([response.statusCode, response.json().error]).toEqual([
      400,
      { code: 'invalid_request', field, message: expect.stringMatching(message) },
    ]);
  });
});

describe('a name or an error stays text', () => {
  const report = async (format: string) =>
    (await get('/api/comparison/report', { base: 1, baseKernel: 'native', head: 1, headKernel: FLAWED, format })).body;

  test('in queries', async () => {
    for (const filter of ['family', 'kernel', 'signature', 'contact', 'parameter']) {
      expect((await get('/api/runs/1/results', { [filter]: AWKWARD })).json().total).toBe(0);
    }
    expect((await get('/api/runs/1/tolerance', { family: AWKWARD, contact: AWKWARD })).json().stress).toEqual([]);
    expect((await get('/api/runs/1/results', { verdict: 'refused' })).json().items).toMatchObject([
      { name: AWKWARD, reason: AWKWARD },
    ]);
  });

  test('in CSV', async () => {
    const cell = `"'${AWKWARD.replaceAll('"', '""')}"`;
    const { body } = await get('/api/runs/1/results.csv', { verdict: 'refused' });
    expect(body.split(cell)).toHaveLength(3);
    expect(await report('csv')).toContain(cell);
  });

  test('in JUnit and Markdown', async () => {
    const [junit, markdown] = [await report('junit'), await report('markdown')];
    expect(junit).toContain('&#60;img');
    expect(junit).not.toMatch(/<img|]]>/);
    expect(markdown).toContain('<img');
    expect(markdown.replace(/`[^`\n]*`/g, '')).not.toMatch(/<img|\[a\]|process\.exit/);
  });

  test('in scripts and in the names of files', async () => {
    for (const response of [
      await get(path(cases.awkward, '/script'), { kernel: 'native' }),
      await get(path(cases.awkward, '/case.scad')),
    ]) {
      const lines = response.body.split('\n').filter((line) => /DROP|exit\(9\)/.test(line));
      expect(lines.length).toBeGreaterThan(0);
      expect(lines.filter((line) => !line.startsWith('//'))).toEqual([]);
    }
    const mesh = await get(path(cases.crack, '/result.obj'), { kernel: FLAWED, run: 1 });
    expect(mesh.headers['content-disposition']).toMatch(/^attachment; filename="[\w.@-]+\.obj"$/);
  });
});

describe('a case', () => {
  const answer = async (subject: Case, kernel: string, server = api) =>
    (await get(path(subject, '/answer'), { kernel, run: 1 }, server)).json();

  test('shows the stored answer without running its kernel, and marks a crack at its own scale', async () => {
    const { source, drawing } = await answer(cases.crack, FLAWED, strict);
    expect(source).toBe('stored');
    expect(drawing.layers[0].mesh.vertices).toContainEqual([1 + 1e-9, 1, 1]);
    const open = drawing.marks.filter(({ kind }) => kind === 'open edge');
    expect(open).toHaveLength(4);
    for (const { size } of open) expect(size / 1e-9).toBeCloseTo(1);
    expect((await get(path(cases.crack, '/result.obj'), { kernel: FLAWED, run: 1 })).body).toContain(
      'v 1.000000001 1 1\n',
    );
  });

  test('has its crossings and its witness marked', async () => {
    const kinds = (await answer(cases.fold, FLAWED)).drawing.marks.map(({ kind }) => kind);
    expect(new Set(kinds)).toEqual(new Set(['witness', 'crossing']));
  });

  test('has an answer that passed evaluated again, but only by a kernel that is allowed', async () => {
    expect(await answer(cases.right, FLAWED)).toMatchObject({
      source: 'evaluated',
      drawing: { layers: [{ role: 'result' }], marks: [] },
    });
    expect(await answer(cases.right, FLAWED, strict)).toMatchObject({
      source: 'none',
      drawing: { layers: [], note: expect.stringContaining('--allow') },
    });
  });

  test('draws the operands of any step where they lie in the model', async () => {
    const moved = (x: number) => [{ translate: [x, 0, 0] }];
    const subject = parseCase({
      name: 'tree',
      shapes: {
        pair: {
          type: 'union',
          of: [cube('').model, { ...cube('').model, transform: moved(2) }],
          transform: [{ scale: 10 }],
        },
      },
      model: {
        type: 'union',
        of: [
          { type: 'ref', name: 'pair', transform: moved(100) },
          { type: 'ref', name: 'pair' },
        ],
        transform: moved(1000),
      },
    });
    await saveCase(farm.database, subject);
    const { tree } = (await get(path(subject))).json();
    expect(tree.map(({ title, children }) => [title, children])).toEqual([
      ['union', [1, 2]],
      ['pair: union', [3, 4]],
      ['pair: union', []],
      ['box', []],
      ['box', []],
    ]);
    const leftEnds = async (node: number) =>
      (await get(path(subject, '/inputs'), { node }))
        .json()
        .layers.map(({ mesh }) => Math.min(...mesh.vertices.map(([x]) => x)));
    expect([await leftEnds(0), await leftEnds(1), await leftEnds(4)]).toEqual([[1100, 1000], [1100, 1120], [1120]]);
    expect((await get(path(subject, '/operands.obj'))).body.match(/^o /gm)).toHaveLength(2);
  });

  test('of two surfaces has its curve drawn in space and in both domains', async () => {
    const subject = parseCase({
      name: 'circle',
      intersect: [
        { type: 'sphere', radius: 5 },
        { type: 'plane', point: [0, 0, 3], normal: [0, 0, 1] },
      ],
    });
    await saveCase(farm.database, subject);
    const { layers, diagrams } = (await get(path(subject, '/answer'), { kernel: 'native' })).json().drawing;
    expect(layers.map(({ label }) => label)).toEqual(['A · sphere', 'B · plane', 'curves']);
    for (const [x, y] of layers[2].polylines.flat()) expect(Math.hypot(x, y)).toBeCloseTo(4);
    expect(diagrams).toHaveLength(2);
    for (const [u, v] of diagrams[1].lines.flat()) expect(Math.hypot(u, v)).toBeCloseTo(4);
    // The parameters are the judge's, whatever the kernel says they are.
    const ring = [0, 1, 2, 3, 4, 5].map((angle) => [4 * Math.cos(angle), 4 * Math.sin(angle), 3]);
    const [onSphere, onPlane] = drawSurfaces(subject as SurfaceCase, {
      payload: { curves: [{ points: ring, uvA: ring.map(() => [9, 9]) }] },
    }).diagrams;
    expect(onSphere.lines.flat().map(([u]) => Math.round(u))).toEqual([0, 1, 2, 3, -2, -1]);
    expect(onPlane.lines.flat().map(([u, v]) => Math.round(Math.hypot(u, v)))).toEqual([4, 4, 4, 4, 4, 4]);
  });

  test.each([...new Map(families.toReversed().map((family) => [family.kind, family.name]))])(
    'of the kind %s can be drawn',
    async (_, family) => {
      const subject = generateCase(family, 1, 0).case;
      await saveCase(farm.database, subject);
      expect((await get(path(subject))).json().name).toBe(subject.name);
      expect((await get(path(subject, '/inputs'))).json().layers.length).toBeGreaterThan(0);
      expect((await get(path(subject, '/answer'), { kernel: 'native' })).json().drawing.layers.length).toBeGreaterThan(
        0,
      );
    },
  );

  test('is downloaded, pinned and unpinned', async () => {
    expect((await get(path(cases.awkward, '/case.json'))).json()).toEqual(cases.awkward);
    await post(path(cases.crack, '/pin'));
    expect(await loadPins(farm.database)).toMatchObject([{ case: cases.crack }]);
    expect((await get(path(cases.crack))).json().pinned).toBe(true);
    await post(path(cases.crack, '/unpin'));
    expect(await loadPins(farm.database)).toEqual([]);
  });

  test('with an empty mesh is called empty only if its figures agree', () => {
    const mesh = { positions: new Float64Array(), triangles: new Uint32Array() };
    const noteOn = (solids: number) => drawAnswer(cases.right, { status: 'ok', mesh, measures: { solids } }).note;
    expect([noteOn(0), noteOn(1)]).toEqual([
      'The result is empty.',
      expect.stringContaining('The mesh is empty, though'),
    ]);
  });

  test.each([
    ['a.json', JSON.stringify({ name: 'a', model: { type: 'file', path: 'cube.stl' } }), /a.json:1: .*reads none/],
    ['a.csg', 'import(file = "cube.stl");', /not a case file/],
    ['a.step', 'ISO-10303-21;\nDATA;', /cut short/],
    ['a.stl', '', /empty/],
  ])('is not made of the upload %s', async (name, payload, message) => {
    const headers = { 'content-type': 'application/octet-stream' };
    const response = await api.inject({ method: 'POST', url: '/api/uploads', query: { name }, headers, payload });
    expect([response.statusCode, response.json().error.message]).toEqual([400, expect.stringMatching(message)]);
  });

  test('is not minimised for a kernel that passes it', async () => {
    const { error } = (await post(path(cases.right, '/minimize'), { kernel: 'native' })).json();
    expect(error).toMatchObject({
      code: 'conflict',
      field: 'kernel',
      message: expect.stringContaining('does not fail'),
    });
  });
});

test('the OpenAPI document describes every route, and its references resolve', async () => {
  const response = await get('/openapi.json');
  const { paths, components } = response.json();
  expect(Object.keys(paths)).toEqual(
    expect.arrayContaining(['/api/runs', '/api/cases/{id}/minimize', '/healthz', '/metrics']),
  );
  for (const operation of Object.values(paths).flatMap(Object.values)) {
    expect(operation).toMatchObject({ summary: expect.any(String), responses: { default: expect.anything() } });
  }
  for (const [, name] of response.body.matchAll(/"#\/components\/schemas\/(\w+)"/g))
    expect(components.schemas).toHaveProperty(name);
});

test('the metrics count results, and are what Prometheus expects', async () => {
  const { body } = await get('/metrics');
  expect(body).toContain('brepfarm_results{kernel="native",verdict="pass"} 4\n');
  expect(body).toMatch(/^brepfarm_failure_ratio\{kernel="exec:.*"\} 0.75$/m);
  if (haveTools('the format of metrics', 'promtool')) execFileSync('promtool', ['check', 'metrics'], { input: body });
});
