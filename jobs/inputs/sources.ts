import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { families, findFamily, generateCase, withTolerance } from '../../corpus/families/index.js';
import type { Case } from '../../corpus/format/index.js';
import type { GeneratedSource, ListedSource, Source } from '../store/create-run.js';
import { isCaseId, readCases } from './files.js';

export interface Sampling {
  /** Generated cases in all, shared evenly among the families. */
  count: number;
  seed: number | string;
  /** Each case is run once at each of these. None: at its own tolerance. */
  tolerances?: readonly number[];
}

/** The sources of `count` cases from the named families, or from all when none is named. */
export function generatedSources(
  names: readonly string[],
  { count, seed, tolerances = [] }: Sampling,
): GeneratedSource[] {
  const chosen = names.length > 0 ? [...new Set(names)].map(findFamily) : families;
  const shares = chosen.map(({ name }, index) => ({
    family: name,
    seed,
    count: Math.floor(count / chosen.length) + Number(index < count % chosen.length),
  }));
  const sources = shares.filter((share) => share.count > 0);
  return tolerances.length > 0
    ? sources.flatMap((source) => tolerances.map((tolerance) => ({ ...source, tolerance })))
    : sources;
}

/** The cases of generated sources, one from each in turn. */
export function* casesOf(sources: readonly GeneratedSource[]): Generator<Case> {
  for (let index = 0; sources.some(({ count }) => index < count); index++) {
    for (const { family, seed, count, tolerance } of sources) {
      if (index >= count) continue;
      const subject = generateCase(family, seed, index).case;
      yield tolerance === undefined ? subject : withTolerance(subject, tolerance);
    }
  }
}

/** A family's name wins over a file's. A bare word that is neither is taken for a misspelt family. */
function namesFamily(argument: string): boolean {
  if (families.some(({ name }) => name === argument)) return true;
  return /^\w[\w-]*$/.test(argument) && !existsSync(argument) && !isCaseId(argument);
}

async function listedSource(argument: string, tolerances: readonly number[]): Promise<ListedSource> {
  const given = await readCases(argument);
  const cases = tolerances.length > 0 ? given.flatMap((each) => tolerances.map((t) => withTolerance(each, t))) : given;
  return { family: argument === '-' ? 'input' : basename(argument), cases: cases.map((each) => ({ case: each })) };
}

/** The sources that a sweep's arguments name: families, files and stored cases. With no arguments, every family. */
export async function readSources(args: readonly string[], sampling: Sampling): Promise<Source[]> {
  const names = args.filter(namesFamily);
  const generated = names.length > 0 || args.length === 0 ? generatedSources(names, sampling) : [];
  const listed: ListedSource[] = [];
  for (const argument of new Set(args)) {
    if (!names.includes(argument)) listed.push(await listedSource(argument, sampling.tolerances ?? []));
  }
  return [...listed, ...generated];
}
