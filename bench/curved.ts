// Curved Booleans: native against Open CASCADE, case by case in one process.
// npm run bench -- curved [CASE-FILE…] [--peer occt] [--seed 1] [--count 100] [--repeats 3] [--only WORKLOAD]
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { generateCase, Random } from '../corpus/families/index.js';
import { isCurvedModel, isKind, parseCase, readCaseFile, type Answer, type Case } from '../corpus/format/index.js';
import type { Adapter, Evaluate } from '../jobs/kernels/adapter.js';
import { resolveKernel } from '../jobs/kernels/resolve.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    peer: { type: 'string', default: 'occt' },
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '100' },
    repeats: { type: 'string', default: '3' },
    only: { type: 'string' },
  },
});

async function load(kernel: string): Promise<Evaluate> {
  const { launch } = await resolveKernel(kernel);
  if ('command' in launch) throw new Error('outside programs cannot be timed here');
  return ((await import(pathToFileURL(launch.adapter).href)) as Adapter).load(launch.context);
}

/** Many operands at once, and one after another. */
function largeParts(random: Random): Case[] {
  const block = { type: 'box', min: [0, 0, 0], max: [10, 10, 2] };
  const holes = Array.from({ length: 100 }, (_, i) => ({
    type: 'cylinder',
    radius: random.between(0.1, 0.4),
    height: 4,
    transform: [{ translate: [(i % 10) + 0.5, Math.floor(i / 10) + 0.5, -1] }],
  }));
  const cutters = Array.from({ length: 40 }, (_, i) => ({
    ...(i % 2 === 0 ? { type: 'sphere' } : { type: 'cylinder', height: 3 }),
    radius: random.between(0.5, 1.2),
    transform: [
      { rotate: { axis: [1, 2, 0], degrees: random.between(0, 40) } },
      { translate: [random.between(0, 10), random.between(0, 10), random.between(1.4, 2)] },
    ],
  }));
  const milled = cutters.reduce<object>((part, cutter) => ({ type: 'difference', of: [part, cutter] }), block);
  return [
    parseCase({ name: 'plate-100-holes', model: { type: 'difference', of: [block, ...holes] } }),
    parseCase({ name: 'milling-40', model: milled }),
  ];
}

function workloads(): [string, Case[]][] {
  const isCurved = (subject: Case): boolean => isKind(subject, 'solid') && isCurvedModel(subject);
  if (positionals.length > 0) return positionals.map((file) => [basename(file), readCaseFile(file).filter(isCurved)]);
  const sampled = ['tangent-intersections', 'near-coincident-curved', 'curved-csg'].map((name): [string, Case[]] => [
    name,
    Array.from({ length: Number(options.count) }, (_, index) => generateCase(name, Number(options.seed), index).case),
  ]);
  return [...sampled, ...largeParts(new Random(options.seed)).map((part): [string, Case[]] => [part.name, [part]])];
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Each case's answer, with its median time over the passes after the first. */
async function run(evaluate: Evaluate, cases: readonly Case[]): Promise<Answer[]> {
  const passes: Answer[][] = [];
  for (let pass = 0; pass <= Number(options.repeats); pass++) {
    passes.push([]);
    for (const subject of cases) {
      try {
        passes[pass].push(await evaluate(subject, { mesh: false }));
      } catch (error) {
        passes[pass].push({ status: 'refused', reason: String(error) });
      }
    }
  }
  return passes[0].map((answer, i) => ({ ...answer, ms: median(passes.slice(1).map((pass) => pass[i].ms ?? NaN)) }));
}

function agree(a: Answer, b: Answer): boolean {
  const [ours, theirs] = [a.measures, b.measures];
  const allowed = 1e-4 * (ours?.volume ?? 0) + 1e-6 * Math.max(ours?.area ?? 0, theirs?.area ?? 0);
  return Math.abs((ours?.volume ?? NaN) - (theirs?.volume ?? NaN)) <= allowed;
}

const [native, peer] = [await load('native'), await load(options.peer)];
const rows: Record<string, Record<string, number>> = {};
for (const [name, cases] of workloads()) {
  if (options.only !== undefined && options.only !== name) continue;
  const [ours, theirs] = [await run(native, cases), await run(peer, cases)];
  // Only cases on which the two agree are timed: a wrong answer can be had at any speed.
  const timed = [...cases.keys()].filter((i) => agree(ours[i], theirs[i]));
  const [nativeMs, peerMs] = [ours, theirs].map((answers) => timed.map((i) => answers[i].ms ?? NaN));
  const round = (value = NaN): number => Number(value.toPrecision(3));
  rows[name] = {
    cases: cases.length,
    'same volume': timed.length,
    'native ms': round(sum(nativeMs)),
    [`${options.peer} ms`]: round(sum(peerMs)),
    ratio: round(sum(nativeMs) / sum(peerMs)),
    'median ratio': round(median(nativeMs.map((ms, i) => ms / peerMs[i]))),
    'worst ratio': round(Math.max(...nativeMs.map((ms, i) => ms / peerMs[i]))),
  };
}
console.table(rows);
