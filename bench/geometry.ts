// Offsets, pipes, fitting, patches, interval solids and octrees: a typical case of each family, and the cost of ten times
// the input. With a case file, the time of its cases instead. Times are of the processor, with garbage collection.
// npm run bench -- geometry [CASE-FILE] [--count 100] [--seed 1] [--repeats 5] [--only NAME]
import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { generateCase } from '../corpus/families/index.js';
import { kindOf, readCaseFile, type Case } from '../corpus/format/index.js';
import { load } from '../jobs/kernels/native/index.js';
import { builtPath } from '../jobs/paths.js';
import { workloads } from './geometry/workloads.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    repeats: { type: 'string', default: '5' },
    only: { type: 'string' },
  },
});

const isChosen = (name: string): boolean => options.only === undefined || options.only === name;
const rounded = (value: number): number => Number(value.toPrecision(3));

async function timed(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** A sample is this long at least, so that it holds its share of garbage collections and not all or none of one. */
const LEAST_SAMPLE_MS = 100;

/**
 * The best time of one small job and of one large, after both are compiled. Their samples take turns, and each of the
 * small job's is ten times as many runs, so that whatever else the machine is doing falls alike on both.
 */
async function bestTimes(small: () => unknown, large: () => unknown): Promise<number[]> {
  const sample = async (work: () => unknown, runs: number): Promise<number> => {
    globalThis.gc?.();
    return (
      (await timed(() => {
        for (let run = 0; run < runs; run++) work();
      })) / runs
    );
  };
  await sample(small, 10);
  const runs = Math.ceil(LEAST_SAMPLE_MS / Math.max(1, await sample(large, 1)));
  const best = [Infinity, Infinity];
  for (let repeat = 0; repeat < Number(options.repeats); repeat++) {
    best[0] = Math.min(best[0], await sample(small, 10 * runs));
    best[1] = Math.min(best[1], await sample(large, runs));
  }
  return best;
}

function growthOfSteps(name: string): number {
  // Optimised code leaves some calls uncounted.
  const args = ['--no-opt', builtPath('bench/geometry/count-steps.js'), name];
  return Number(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function groups(): Map<string, Case[]> {
  const found = new Map<string, Case[]>();
  if (positionals.length > 0) {
    for (const subject of readCaseFile(positionals[0]))
      found.set(kindOf(subject), [...(found.get(kindOf(subject)) ?? []), subject]);
    return found;
  }
  for (const family of ['offsets', 'pipes', 'fitting', 'patches', 'interval-solids', 'octrees'].filter(
    (name) => isChosen(name) && Number(options.count) > 0,
  )) {
    found.set(
      family,
      Array.from({ length: Number(options.count) }, (_, index) => generateCase(family, options.seed, index).case),
    );
  }
  return found;
}

const evaluate = load();
const typical: Record<string, object> = {};
for (const [name, cases] of groups()) {
  const times: number[] = [];
  for (const subject of cases) times.push(await timed(() => evaluate(subject, { mesh: true })));
  const at = (share: number): number => rounded(times.sort((a, b) => a - b)[Math.floor(share * (times.length - 1))]);
  typical[name] = { cases: cases.length, 'median ms': at(0.5), '95% ms': at(0.95), 'worst ms': at(1) };
}
if (Object.keys(typical).length > 0) console.table(typical);

const growth: Record<string, object> = {};
for (const { name, input, size, order, prepare } of positionals.length > 0
  ? []
  : workloads.filter((each) => isChosen(each.name))) {
  const [small, large] = await bestTimes(prepare(size), prepare(10 * size));
  const needed = { n: 10, 'n log n': (10 * Math.log(10 * size)) / Math.log(size), 'n²': 100 }[order];
  growth[name] = {
    n: `${size} ${input}`,
    ms: rounded(small),
    'ms at 10 n': rounded(large),
    'times the time': rounded(large / small),
    'times the steps': rounded(growthOfSteps(name)),
    order,
    needs: rounded(needed),
  };
}
if (Object.keys(growth).length > 0) console.table(growth);
