// Offsets, pipes, fitting, patches, interval solids and octrees: a typical case of each family, and the cost of ten times
// the input. With a case file, the time of its cases instead. Times are of the processor, with garbage collection.
// npm run bench -- geometry [CASE-FILE] [--count 100] [--seed 1] [--repeats 3] [--only NAME]
import { parseArgs } from 'node:util';
import { generateCase } from '../corpus/families/index.js';
import { kindOf, readCaseFile, type Case } from '../corpus/format/index.js';
import { load } from '../jobs/kernels/native/index.js';
import { workloads } from './geometry/workloads.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    repeats: { type: 'string', default: '3' },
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
  // The larger goes first, so that the smaller is not charged for compiling the code.
  const best = [Infinity, Infinity];
  for (const [k, work] of [prepare(10 * size), prepare(size)].entries()) {
    for (let repeat = 0; repeat < Number(options.repeats); repeat++) best[k] = Math.min(best[k], await timed(work));
  }
  const needed = { n: 10, 'n log n': (10 * Math.log(10 * size)) / Math.log(size), 'n²': 100 }[order];
  growth[name] = {
    n: `${size} ${input}`,
    ms: rounded(best[1]),
    'ms at 10 n': rounded(best[0]),
    growth: rounded(best[0] / best[1]),
    order,
    needs: rounded(needed),
  };
}
if (Object.keys(growth).length > 0) console.table(growth);
