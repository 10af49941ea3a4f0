import { CaseError, unknownName, type Case } from '../format/index.js';
import type { Family, GeneratedCase, Stress } from './family.js';
import { families } from './list.js';
import { Random } from './random.js';

export type { Family, GeneratedCase, Parameters, Stress } from './family.js';
export { familyOfFeatures, familyOfPart } from './from-part.js';
export { families, Random };

/** Throws a `CaseError` that names the nearest family when there is none of this name. */
export function findFamily(name: string): Family {
  const family = families.find((candidate) => candidate.name === name);
  if (family) return family;
  const names = families.map((candidate) => candidate.name);
  throw new CaseError(unknownName('family', name, names));
}

/**
 * A pure function of its arguments. The seeds 7 and "7" are the same. `overrides` sets stresses by name, and leaves
 * every other random choice as it was.
 */
export function generateCase(
  family: Family | string,
  seed: number | string,
  index: number,
  overrides: Readonly<Record<string, number>> = {},
): GeneratedCase {
  const source = typeof family === 'string' ? findFamily(family) : family;
  const name = `${source.name}/${seed}/${index}`;
  const random = new Random(name);
  const stress = Object.fromEntries(source.stresses.map((each) => [each.name, drawStress(random, each)]));
  for (const [key, value] of Object.entries(overrides)) {
    if (!Object.hasOwn(stress, key)) throw new CaseError(unknownName('parameter', key, Object.keys(stress)));
    stress[key] = value;
  }
  const draft = source.generate(random, stress);
  const tags = [source.name, ...(draft.case.tags ?? [])];
  return { case: { name, ...draft.case, tags }, parameters: { ...stress, ...draft.parameters } };
}

function drawStress(random: Random, { min, max, scale, special }: Stress): number {
  if (special && random.chance(special.chance)) return special.value;
  if (scale === 'log') return random.logScale(min, max);
  return scale === 'integer' ? random.integer(min, max) : random.decimal(min, max);
}

/**
 * The same geometry at another tolerance. Expected answers are dropped when the tolerance changes, as they were worked
 * out for the old one: what merges at one tolerance stays apart at another.
 */
export function withTolerance(subject: Case, tolerance: number): Case {
  if (subject.tolerance === tolerance) return subject;
  const copy = { ...subject, tolerance };
  if ('expect' in copy) delete copy.expect;
  return copy;
}
