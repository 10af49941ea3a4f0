// The judge itself: the share of spoiled answers that it catches, by size of fault, and of right ones that it accuses.
// npm run bench -- judge [PART-FILE…] [--count 2000] [--seed 1] [--only FAMILY,…] [--minutes M]
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { families, generateCase, Random } from '../corpus/families/index.js';
import { isFailure, isKind, type Answer, type Case, type Ruling } from '../corpus/format/index.js';
import { prepareReference, type Reference } from '../corpus/judge/index.js';
import { withFilesRead } from '../jobs/inputs/files.js';
import { casesOfParts } from '../jobs/inputs/parts.js';
import { KernelError } from '../kernel/index.js';
import { forms, Solved } from './judge/answers.js';
import { withFeature, withFigureChanged, withPrimitiveChanged, type Spoiled } from './judge/spoils.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '2000' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string' },
    minutes: { type: 'string', default: 'Infinity' },
  },
});
const { seed } = options;
const count = Number(options.count);

interface Source {
  name: string;
  /** It gives a case in one round of so many, as some cost far more than others. */
  every: number;
  caseAt(index: number): Case | undefined;
}

const costly: Partial<Record<string, number>> = { everyday: 4, 'free-form': 6 };
const unread = positionals.length > 0 ? [...(await casesOfParts(positionals, { count, seed }))] : [];
const parts = await withFilesRead(
  unread.map((subject) => ({ case: subject })),
  'parts',
);
const sources: Source[] = [
  ...families
    .filter(({ kind }) => kind === 'solid')
    .map(({ name }) => ({ name, every: costly[name] ?? 1, caseAt: (i: number) => generateCase(name, seed, i).case })),
  ...(parts.length > 0 ? [{ name: 'parts', every: 4, caseAt: (i: number) => parts.at(i) }] : []),
].filter(({ name }) => options.only?.split(',').includes(name) ?? true);
if (sources.length === 0) throw new Error(`there is no family of solids named ${options.only}`);

const spoiled: { source: string; kind: string; ratio: number; caught: boolean }[] = [];
const right: { source: string; form: string; accused: boolean }[] = [];
const large = () => spoiled.filter(({ ratio }) => ratio > 10);
const references = new WeakMap<Solved, Reference>();
let refusals = 0;

function rule(solved: Solved, answer: Answer): Ruling {
  const reference = references.get(solved) ?? prepareReference(solved.subject, { identities: 'never' });
  references.set(solved, reference);
  return reference.rule(answer);
}

/** What native will not build cannot be tried. */
function unlessRefused<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof KernelError)) throw error;
    refusals++;
    return undefined;
  }
}

/** Native's answer is taken as right without asking the judge, so a fault of native's counts against the judge. */
function tryRight(source: string, solved: Solved, form: string, random: Random): void {
  const answer = right.length < count ? unlessRefused(() => forms[form](solved, random)) : undefined;
  if (!answer) return;
  const { verdict, reason } = rule(solved, answer);
  right.push({ source, form, accused: isFailure(verdict) });
  if (isFailure(verdict)) console.error(`accused: ${solved.subject.name}, ${form}: ${reason}`);
}

function trySpoiled(source: string, spoil: () => Spoiled): void {
  const made = large().length < count ? unlessRefused(spoil) : undefined;
  if (!made || made.ratio < 1) return;
  const { kind, what, ratio } = made;
  const caught = isFailure(rule(made.right, made.answer).verdict);
  spoiled.push({ source, kind, ratio, caught });
  if (!caught && ratio > 10)
    console.error(`missed: ${made.right.subject.name}, ${kind} ${what}, ${ratio.toPrecision(2)} tolerances`);
}

function tryCase(source: string, subject: Case | undefined): void {
  if (!subject || !isKind(subject, 'solid')) return;
  const random = new Random(`spoils of ${subject.name}`);
  // Known answers would do the judge's work for it.
  const base = unlessRefused(() => new Solved({ ...subject, expect: undefined }));
  if (!base || !unlessRefused(() => base.answer)) return;
  const { featured, spoils = [] } = unlessRefused(() => withFeature(base, random)) ?? {};
  for (const form of Object.keys(forms))
    tryRight(source, featured && random.chance(0.5) ? featured : base, form, random);
  for (const spoil of [...spoils, () => withPrimitiveChanged(base, random), () => withFigureChanged(base, random)])
    trySpoiled(source, spoil);
}

const deadline = Date.now() + 60_000 * Number(options.minutes);
const isDone = () => (right.length >= count && large().length >= count) || Date.now() > deadline;
const seconds = new Map<string, number>();
const cpuSeconds = () => process.cpuUsage().user / 1e6;
for (let round = 0; !isDone() && round < 10 * count; round++) {
  for (const { name, every, caseAt } of sources) {
    const start = cpuSeconds();
    if (round % every === 0 && !isDone()) tryCase(name, caseAt(round / every));
    seconds.set(name, (seconds.get(name) ?? 0) + cpuSeconds() - start);
  }
}

const share = <T>(all: readonly T[], test: (each: T) => boolean): string => `${all.filter(test).length}/${all.length}`;
const caughtOf = (all: typeof spoiled) => share(all, ({ caught }) => caught);
const accusedOf = (all: typeof right) => share(all, ({ accused }) => accused);
const tableOf = (keys: readonly string[], row: (key: string) => object) =>
  console.table(Object.fromEntries(keys.map((key) => [key, row(key)])));

const bounds = [1, 3, 10, 100, 1e4, 1e6, Infinity];
console.log('Caught, by the size of the fault in tolerances');
tableOf([...new Set(spoiled.map(({ kind }) => kind)), 'all'], (key) => {
  const own = spoiled.filter(({ kind }) => kind === key || key === 'all');
  const between = (i: number) => own.filter(({ ratio }) => ratio > bounds[i] && ratio <= bounds[i + 1]);
  return Object.fromEntries(bounds.slice(0, -1).map((low, i) => [`over ${low}`, caughtOf(between(i))]));
});
tableOf(Object.keys(forms), (key) => ({ accused: accusedOf(right.filter(({ form }) => form === key)) }));
tableOf(
  sources.map(({ name }) => name),
  (name) => ({
    'caught over 10': caughtOf(large().filter(({ source }) => source === name)),
    accused: accusedOf(right.filter(({ source }) => source === name)),
    'CPU seconds': Math.round(seconds.get(name) ?? 0),
  }),
);
const percent = ((100 * large().filter(({ caught }) => caught).length) / large().length).toFixed(2);
console.log(`Caught ${caughtOf(large())} faults of over 10 tolerances (${percent}%). Accused ${accusedOf(right)}.`);
console.log(
  `Native refused ${refusals} times. Parts: ${positionals.map((path) => basename(path)).join(', ') || 'none'}.`,
);
