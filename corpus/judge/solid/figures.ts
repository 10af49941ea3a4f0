import type { Answer } from '../../format/index.js';
import { Surface } from '../mesh/surface.js';
import { checkArea, checkCentroid, checkVolume, type Comparison } from './measures.js';
import type { Allowance } from './place.js';
import type { Fault, Truth } from './truth.js';

/** An answer's figures beside the truth, with no mesh: the true measures stand in for the mesh's. */
export function compareFigures(answer: Answer, truth: Truth, allowance: Allowance): Comparison {
  const { volume, area, centroid } = truth.measures;
  const surface = new Surface({ positions: new Float64Array(), triangles: new Uint32Array() });
  // An answer may have kept a sheet that the truth lacks, and its volume is allowed for by its area.
  const kept = allowance.curved ? Math.max(area, answer.measures?.area ?? 0) : area;
  const mesh = { volume, volumeError: 0, area: kept, perimeter: 0, centroid };
  return { answer: { ...answer, mesh: undefined }, surface, mesh, truth, allowance };
}

/** The comparison to rule on: with the reference's second opinion, if the first would blame the answer's measures. */
export function settled(comparison: Comparison): Comparison {
  const { truth } = comparison;
  return truth.secondOpinion && checkMeasures(comparison)
    ? { ...comparison, truth: truth.secondOpinion() }
    : comparison;
}

/** Rules on what an answer reports of itself: its volume, area and centroid, and its own check. */
export function checkFigures(answer: Answer, truth: Truth, allowance: Allowance): Fault | undefined {
  const first = checkMeasures(compareFigures(answer, truth, allowance));
  const second = first && truth.secondOpinion?.();
  return (second ? checkMeasures(compareFigures(answer, second, allowance)) : first) ?? checkValid(answer);
}

export function checkValid({ valid }: Answer): Fault | undefined {
  if (valid !== false) return undefined;
  return { verdict: 'invalid', check: 'valid', reason: "the kernel's own check finds its result invalid" };
}

function checkMeasures(comparison: Comparison): Fault | undefined {
  return checkVolume(comparison) ?? checkCentroid(comparison) ?? checkArea(comparison);
}
