import {
  allowedRelativeError,
  type Answer,
  type Measures,
  type Point,
  type SolidExpectation,
} from '../../format/index.js';
import { pointWithin, type MeshMeasures, type Surface } from '../mesh/surface.js';
import { boxOfAll, boxOfPoints, diagonal } from '../space/box.js';
import { along, minus, norm } from '../space/vectors.js';
import type { Allowance } from './place.js';
import { sheetAngle, sheetsExplain } from './sheets.js';
import { figure, place, type Fault, type Truth } from './truth.js';

/** An answer with a closed mesh, beside the right one. */
export interface Comparison {
  answer: Answer;
  surface: Surface;
  mesh: MeshMeasures;
  truth: Truth;
  allowance: Allowance;
}

const wrong = (check: string, reason: string, witness?: Point): Fault => ({ verdict: 'wrong', check, reason, witness });

function mismatch(what: string, value: number, right: number, allowed: number, named = `${right}`): string {
  return `${what} is ${value}, not ${named}: off by ${figure(Math.abs(value - right))}, where ${figure(allowed)} is allowed`;
}

/** A boundary that moves by `distance` sweeps no more volume than this. */
export function volumeAllowance({ mesh, truth: { measures, blur = 0 } }: Comparison, distance: number): number {
  return distance * (measures.area + mesh.area) + blur * mesh.area + measures.volumeError + mesh.volumeError;
}

/** An edge between faces at a shallow angle moves further than the faces do. */
function areaAllowance({ mesh, truth: { measures }, allowance }: Comparison, distance: number): number {
  // The edges of a curved answer's triangles are not its own.
  const own = allowance.curved ? measures.perimeter : mesh.perimeter;
  return (distance / sheetAngle) * (measures.perimeter + own) + measures.areaError;
}

/** What the kernel reports is of its true surfaces; its mesh may be off by the chord tolerance too. */
export function checkVolume(comparison: Comparison): Fault | undefined {
  const { answer, mesh, truth, allowance } = comparison;
  const claims = [
    { what: 'the volume', value: answer.measures?.volume, slack: allowance.distance },
    { what: "the mesh's volume", value: mesh.volume, slack: allowance.distance + allowance.chord },
  ];
  for (const { what, value, slack } of claims) {
    const allowed = volumeAllowance(comparison, slack);
    if (value === undefined || Math.abs(value - truth.measures.volume) <= allowed) continue;
    return wrong('volume', mismatch(what, value, truth.measures.volume, allowed));
  }
  return undefined;
}

export function checkCentroid(comparison: Comparison): Fault | undefined {
  const { answer, surface, mesh, truth, allowance } = comparison;
  const { volume, centroid: right } = truth.measures;
  const extent = diagonal(boxOfAll([surface, truth.field, { box: boxOfPoints([right]) }]));
  const claims = [
    { what: 'the centroid', value: answer.centroid, slack: allowance.distance },
    { what: "the mesh's centroid", value: mesh.centroid, slack: allowance.distance + allowance.chord },
  ];
  for (const { what, value, slack } of claims) {
    const doubtful = volumeAllowance(comparison, slack);
    if (!value || volume <= 2 * doubtful) continue;
    const allowed = (2 * doubtful * extent) / volume + slack;
    const off = norm(minus(value, right));
    if (off <= allowed) continue;
    return wrong(
      'centroid',
      `${what} is ${place(value)}, not ${place(right)}: off by ${figure(off)}, where ${figure(allowed)} is allowed`,
      value,
    );
  }
  return undefined;
}

/** Whether the area is the exact one, as far as rounding can tell. */
export function areaIsExact(comparison: Comparison): boolean {
  const { answer, mesh, truth, allowance } = comparison;
  const area = allowance.curved ? answer.measures?.area : mesh.area;
  // Surfaces that touch overlap, once nudged, in a strip as wide as the square root of the nudge.
  const strips = Math.sqrt((truth.blur ?? 0) * diagonal(truth.field.box)) * truth.measures.perimeter;
  return (
    area === undefined ||
    Math.abs(area - truth.measures.area) <= areaAllowance(comparison, allowance.rounding) + (strips || 0)
  );
}

export function checkArea(comparison: Comparison): Fault | undefined {
  const { answer, surface, mesh, truth, allowance } = comparison;
  const right = truth.measures.area;
  const allowed = areaAllowance(comparison, allowance.distance);
  const explained = (excess: number, onlyShown: boolean) =>
    excess <= 0 || sheetsExplain(excess, surface, truth, allowance.distance + (truth.blur ?? 0), onlyShown);
  // Chords fall short of a curved surface by an amount that no tolerance bounds.
  if (!allowance.curved && !explained(Math.abs(mesh.area - right) - allowed, false)) {
    const witness = mesh.area > right ? sheetWitness(comparison) : undefined;
    const hint = witness ? `; a sheet of no thickness lies at ${place(witness)}` : '';
    return wrong('area', mismatch("the mesh's area", mesh.area, right, allowed) + hint, witness);
  }
  const reported = answer.measures?.area;
  if (reported === undefined) return undefined;
  const tight = allowance.curved ? allowed : areaAllowance(comparison, 2 * sheetAngle * allowance.distance);
  const off = Math.min(Math.abs(reported - right), allowance.curved ? Infinity : Math.abs(reported - mesh.area));
  // A polyhedron's triangles are the solid itself, so its own sheets are in the mesh's area.
  const isBeyondBoth = !allowance.curved && answer.mesh && (reported - right) * (reported - mesh.area) > 0;
  const isExcused = off <= tight || (!isBeyondBoth && explained(off - tight, allowance.curved && !!answer.mesh));
  return isExcused ? undefined : wrong('area', mismatch('the area', reported, right, tight));
}

/** A point of the largest triangle that has the same on both sides of it. */
function sheetWitness({ surface, allowance }: Comparison): Point | undefined {
  for (const triangle of surface.triangles.toSorted((a, b) => norm(b.normal) - norm(a.normal)).slice(0, 2000)) {
    const [point, step] = [pointWithin(triangle), (2 * allowance.distance) / (norm(triangle.normal) || 1)];
    const beside = (side: number) => surface.winding(along(point, triangle.normal, side * step));
    if (beside(1) === beside(-1)) return point;
  }
  return undefined;
}

const counts = ['solids', 'faces', 'edges', 'vertices'] as const;

/** Known answers hold to the letter, whatever the kernel's tolerance. Counts that it does not report are not checked. */
export function checkExpected(expect: SolidExpectation, measures: Measures, comparison: Comparison): Fault | undefined {
  const { answer, mesh, allowance } = comparison;
  for (const name of ['volume', 'area'] as const) {
    const [value, right] = [measures[name], expect[name]];
    const fromChords = allowance.curved && answer.measures?.[name] === undefined;
    if (value === undefined || right === undefined || (fromChords && name === 'area')) continue;
    // A relative error means nothing beside 0, so rounding is always allowed for.
    const slack = allowance.rounding + (fromChords ? allowance.chord + allowance.distance : 0);
    const floor = name === 'volume' ? slack * mesh.area + mesh.volumeError : slack * mesh.perimeter;
    const allowed = allowedRelativeError(expect.within, name) * right + floor;
    if (Math.abs(value - right) > allowed)
      return wrong(
        `expect-${name}`,
        mismatch(`the ${name}`, value, right, allowed, `the ${right} that the case expects`),
      );
  }
  for (const name of allowance.curved ? (['solids'] as const) : counts) {
    const [value, right] = [measures[name], expect[name]];
    if (value === undefined || right === undefined || value === right) continue;
    return wrong(`expect-${name}`, `the answer has ${value} ${name}, not the expected ${right}`);
  }
  return undefined;
}
