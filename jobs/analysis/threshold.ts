import { findFamily, generateCase, withTolerance } from '../../corpus/families/index.js';
import { CaseError, formatPath, isFailure, parseCase, stringifyCase, unknownName } from '../../corpus/format/index.js';
import type { Case, Ruling } from '../../corpus/format/index.js';
import { UsageError } from '../errors.js';
import type { Kernel } from '../kernels/resolve.js';
import { findBands, type Range } from './bands.js';
import { pathTo, placesIn, replaced } from './shrink/json.js';
import { without } from './shrink/pass.js';
import { nameVerdict, rule, withRunner, type TrialOptions } from './trial.js';

/** Cases that differ in one number alone. */
export interface Dial {
  parameter: string;
  range: Range;
  /** Values that are tried whatever the scan does: the case's own, or exactly 0. */
  landmarks: number[];
  /** A value fails when any of these cases does. */
  casesAt(value: number): Case[];
}

export interface FailingBand {
  from: number;
  to: number;
  passesBelow?: number;
  passesAbove?: number;
  /** How many of the values tried lie in it, and how they fail. */
  values: number;
  verdicts: string[];
  /** A case from the middle of the band. */
  example: Case;
}

export interface Threshold {
  kernel: string;
  parameter: string;
  range: Range;
  bands: FailingBand[];
  /** Every value tried, in order. */
  samples: { value: number; fails: boolean }[];
}

export interface Generated {
  family: string;
  seed: string;
  indices: number[];
  tolerance?: number;
}

/** Varies a family's stress parameter, its first unless one is named, and holds every other random choice. */
export function familyDial({ family, seed, indices, tolerance }: Generated, parameter?: string): Dial {
  const { stresses } = findFamily(family);
  const names = stresses.map(({ name }) => name);
  if (names.length === 0) throw new UsageError(`the family ${family} has no stress parameter to vary`);
  const stress = stresses.find(({ name }) => name === (parameter ?? names[0]));
  if (!stress) throw new UsageError(`${unknownName('parameter', parameter ?? '', names)}; it has ${names.join(', ')}`);
  const { name, min, max, scale, special } = stress;
  const own = indices.length === 1 ? [Number(generateCase(family, seed, indices[0]).parameters[name])] : [];
  return {
    parameter: name,
    range: { min, max, scale },
    landmarks: special ? [...own, special.value] : own,
    casesAt: (value) =>
      indices
        .map((index) => generateCase(family, seed, index, { [name]: value }).case)
        .map((subject) => (tolerance === undefined ? subject : withTolerance(subject, tolerance))),
  };
}

/** Varies the number at a path such as `model.of[1].transform[0].rotate.degrees`, or at the one path that ends so. */
export function numberDial(subject: Case, parameter = ''): Dial {
  const bare = without<Case>(JSON.parse(stringifyCase(subject)), 'expect');
  const numbers = placesIn(bare, new Set(['faces'])).filter(({ value }) => typeof value === 'number');
  const named = numbers.map((place) => ({ place, path: formatPath(pathTo(place)) }));
  const matches = named.filter(({ path }) => path === parameter || path.endsWith(`.${parameter}`));
  if (matches.length !== 1) {
    const choices = (matches.length > 0 ? matches : named).slice(-4).map(({ path }) => path);
    throw new UsageError(`--parameter must be the path of one number in the case, such as ${choices.join(' or ')}`);
  }
  const [{ place, path }] = matches;
  const own = Number(place.value);
  const whole = place.key === 'segments';
  const range: Range = whole
    ? { min: 3, max: 2 * own, scale: 'integer' }
    : own > 0
      ? { min: Number((own / 1e6).toPrecision(1)), max: Number((own * 1e6).toPrecision(1)), scale: 'log' }
      : { min: 2 * own - 1, max: 1, scale: 'linear' };
  return { parameter: path, range, landmarks: [own], casesAt: (value) => [parseCase(replaced(place, value))] };
}

/** The dial over another range. One that reaches 0 cannot be scanned on a log scale. */
export function withRange(dial: Dial, min = dial.range.min, max = dial.range.max): Dial {
  if (!(min < max)) throw new UsageError(`the range must rise, but goes from ${min} to ${max}`);
  if (min === dial.range.min && max === dial.range.max) return dial;
  const scale = dial.range.scale === 'log' && min <= 0 ? 'linear' : dial.range.scale;
  return { ...dial, range: { min, max, scale }, landmarks: dial.landmarks.filter((at) => at >= min && at <= max) };
}

export const DEFAULT_SCAN_POINTS = 64;

/** Finds the bands of a parameter in which a kernel fails. */
export function findThreshold(
  dial: Dial,
  kernel: Kernel,
  options: TrialOptions & { points?: number } = {},
): Promise<Threshold> {
  const { parameter, range, landmarks } = dial;
  return withRunner(options, async (runner) => {
    let supported = false;
    async function failureAt(value: number): Promise<{ subject: Case; ruling: Ruling } | undefined> {
      options.onStep?.(`${parameter} = ${value}`);
      for (const subject of casesAt(dial, value)) {
        const ruling = await rule(runner, subject, kernel);
        supported ||= ruling.verdict !== 'unsupported';
        if (isFailure(ruling.verdict)) return { subject, ruling };
      }
      return undefined;
    }
    const found = await findBands(range, failureAt, { points: options.points ?? DEFAULT_SCAN_POINTS, landmarks });
    if (!supported) throw new UsageError(`${kernel.name} supports none of these cases`);
    const bands = found.bands.map(({ failures, ...band }) => ({
      ...band,
      values: failures.length,
      verdicts: [...new Set(failures.map(({ ruling }) => nameVerdict(ruling)))],
      example: failures[failures.length >> 1].subject,
    }));
    const samples = found.samples.map(({ value, failure }) => ({ value, fails: failure !== undefined }));
    return { kernel: kernel.name, parameter, range, bands, samples };
  });
}

function casesAt(dial: Dial, value: number): Case[] {
  try {
    return dial.casesAt(value).map(parseCase);
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
    throw new UsageError(`at ${dial.parameter} = ${value} the case is malformed (${error.message}): narrow the range`);
  }
}
