// Surface intersection: native against verb and plain marching, on pairs of random B-spline surfaces.
// npm run bench -- surfaces [CASE-FILE] [--only NAME-PREFIX] [--count 24] [--seed 1]
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { Random } from '../corpus/families/index.js';
import { isFailure, isKind, readCaseFile } from '../corpus/format/index.js';
import type { Answer, Point, Surface, SurfaceCase } from '../corpus/format/index.js';
import { prepareReference } from '../corpus/judge/index.js';
import type { Evaluate } from '../jobs/kernels/adapter.js';
import * as native from '../jobs/kernels/native/index.js';
import * as marching from '../jobs/kernels/native/marching.js';
import * as verb from '../jobs/kernels/verb/index.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' }, count: { type: 'string' }, seed: { type: 'string', default: '1' } },
});

function terrain(random: Random, count: number, degree: number, height: number): Surface {
  const at = (i: number): number => (4 * i) / (count - 1) - 2;
  const row = (i: number): Point[] =>
    Array.from({ length: count }, (_, j) => [at(i), at(j), random.between(-height, height)]);
  const knots = Array.from({ length: count + degree + 1 }, (_, i) =>
    Math.min(1, Math.max(0, i - degree) / (count - degree)),
  );
  return {
    type: 'nurbs',
    points: Array.from({ length: count }, (_, i) => row(i)),
    degree: [degree, degree],
    knots: [knots, knots],
  };
}

function generated(index: number): SurfaceCase {
  const random = new Random(`${options.seed}/${index}`);
  const rough = terrain(random, random.pick([6, 9, 14]), random.pick([3, 5]), 1);
  return {
    name: `random-${index}`,
    intersect: [rough, terrain(random, random.pick([4, 7]), random.pick([2, 3]), 0.5)],
  };
}

const cases = (
  positionals.length > 0
    ? readCaseFile(positionals[0]).filter((subject) => isKind(subject, 'surface'))
    : Array.from({ length: Number(options.count ?? 24) }, (_, index) => generated(index))
)
  .filter(({ name }) => name.startsWith(options.only))
  .slice(0, Number(options.count ?? Infinity));
if (cases.length === 0) throw new Error('there are no surface cases to run');

const packageFolder = dirname(createRequire(import.meta.url).resolve('verb-nurbs/package.json'));
const kernels: Record<string, Evaluate> = {
  native: native.load(),
  marching: marching.load(),
  verb: await verb.load({ name: 'verb', packageFolder }),
};

/** A kernel that throws is charged the time that it took to. */
async function attempt(evaluate: Evaluate, subject: SurfaceCase): Promise<Answer> {
  const start = performance.now();
  try {
    return await evaluate(subject, { mesh: false });
  } catch (error) {
    return { status: 'crash', reason: String(error), ms: performance.now() - start };
  }
}

for (const evaluate of Object.values(kernels))
  for (const subject of cases.slice(0, 3)) await attempt(evaluate, subject);

// The kernels take turns on each case, so that a busy moment slows them alike.
const runs = Object.keys(kernels).map((name) => ({ name, times: [] as number[], lengths: [] as number[], right: 0 }));
for (const subject of cases) {
  const reference = prepareReference(subject);
  for (const run of runs) {
    const answer = await attempt(kernels[run.name], subject);
    run.times.push(answer.ms ?? 0);
    run.lengths.push(answer.measures?.length ?? NaN);
    if (!isFailure(reference.rule(answer).verdict)) run.right++;
  }
}

const total = (times: number[]): number => times.reduce((sum, ms) => sum + ms, 0);
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const [ours] = runs;
const rows = runs.map(({ name, times, lengths, right }) => [
  name,
  {
    'total ms': Math.round(total(times)),
    'median ms': Number(median(times).toFixed(1)),
    'total / native': Number((total(times) / total(ours.times)).toFixed(2)),
    'median of ratios': Number(median(times.map((ms, i) => ms / ours.times[i])).toFixed(2)),
    'length within 1%': lengths.filter((length, i) => Math.abs(length - ours.lengths[i]) <= 0.01 * ours.lengths[i])
      .length,
    [`right of ${cases.length}`]: right,
  },
]);
console.table(Object.fromEntries(rows));
if (ours.right < cases.length) process.exitCode = 1;
