import { foldModel, hasArcs, isCurvedLeaf, matrixOf, straighten } from '../../format/index.js';
import type { Answer, LeafShape, Model, Point, ShapeOfType, SolidCase, TransformStep } from '../../format/index.js';
import { partBox } from '../brep/part.js';
import { faceNormal } from '../exact/leaves.js';
import { JudgeError } from '../reference.js';
import { boxesMeet, boxOfAll, boxOfPoints, diagonal, transformBox, widen, type Box } from '../space/box.js';
import { dot, epsilon, greatestStretch, minus, norm, normalize } from '../space/vectors.js';

/** How large a model is, and how sharply floating point can state it. */
export interface Scale {
  box: Box;
  /** The diagonal of the largest primitive that bounds the result. A distant operand or a huge cutter does not count. */
  size: number;
  /** No point of the result is further from the origin. */
  reach: number;
  /** How far two careful evaluations of the primitives and their transforms may differ. */
  rounding: number;
  /** At least the area of the primitives. */
  area: number;
  curved: boolean;
}

/** The share of a model's size beyond which a declared tolerance is not believed. */
const toleranceCap = 1e-4;
/** Merges can follow one another, so a kernel may declare this many times the tolerance that the case asks for. */
const mergeGrowth = 8;
const chordCap = 2e-2;
/** A kernel may declare this many times the rounding. */
const roundingGrowth = 32;
/** However huge a cutter is, its rounding never lifts the cap on the tolerance of what it cuts. */
const cutterRoundingCap = toleranceCap / roundingGrowth;
/** As a share of its size, how sharply the distance to a NURBS patch can be found. */
const patchRounding = 1e-13;

export function scaleOf(model: Model): Scale {
  const scale = foldModel<Scale>(model, {
    leaf: leafScale,
    transform: (value, steps) => steps.reduce(stepScale, value),
    combine(operation, operands) {
      const [first] = operands;
      const least = (key: 'size' | 'reach') => operands.reduce((a, b) => (b[key] < a[key] ? b : a));
      // The result lies within the first operand of a difference, and within the smallest of an intersection.
      const bound = operation === 'intersection' ? least('size') : first;
      const around = widen(bound.box, 1e-3 * bound.size + bound.rounding);
      const near =
        operation === 'union'
          ? operands
          : operands.filter(({ box, rounding }) => boxesMeet(widen(box, rounding), around));
      const most = (key: 'size' | 'reach' | 'rounding') => near.reduce((best, each) => Math.max(best, each[key]), 0);
      const area = near.reduce((sum, each) => sum + each.area, 0);
      const curved = operands.some((each) => each.curved);
      if (operation === 'union') {
        return {
          box: boxOfAll(operands),
          size: most('size'),
          reach: most('reach'),
          rounding: most('rounding'),
          area,
          curved,
        };
      }
      return {
        box: bound.box,
        size: bound.size,
        reach: operation === 'intersection' ? least('reach').reach : first.reach,
        rounding: Math.max(bound.rounding, Math.min(most('rounding'), cutterRoundingCap * bound.size)),
        area,
        curved,
      };
    },
  });
  return { ...scale, rounding: scale.rounding + 8 * epsilon * scale.reach };
}

/** The tolerance that an answer is held to: its own, but no more than the cap and no less than the case allows. */
export function heldTolerance(subject: SolidCase, answer: Answer, { size, rounding, curved }: Scale): number {
  const asked = subject.tolerance ?? 0;
  // Without a chord tolerance, the one figure has to cover the tessellation of curved faces too.
  const share = curved && answer.chordTolerance === undefined && answer.step === undefined ? chordCap : toleranceCap;
  const cap = Math.max(share * size, mergeGrowth * asked, roundingGrowth * rounding);
  const declared = answer.tolerance ?? subject.tolerance ?? 1e-9 * size;
  return Math.max(asked, declared >= 0 ? Math.min(declared, cap) : 0);
}

/** How far the mesh of a curved answer may stray from the boundary that it stands for. */
export function heldChord({ chordTolerance = 0 }: Answer, { size, curved }: Scale): number {
  return curved && chordTolerance >= 0 ? Math.min(chordTolerance, chordCap * size) : 0;
}

function leafScale(shape: LeafShape): Scale {
  const box = leafBox(shape);
  const size = diagonal(box);
  const reach = Math.hypot(Math.max(-box[0], box[3]), Math.max(-box[1], box[4]), Math.max(-box[2], box[5]));
  const warp =
    shape.type === 'polyhedron'
      ? warpOf(shape)
      : shape.type === 'nurbs' || shape.type === 'step'
        ? patchRounding * size
        : 0;
  return {
    box,
    size,
    reach,
    rounding: 8 * epsilon * reach + 2 * warp,
    area: 4 * size * size,
    curved: isCurvedLeaf(shape),
  };
}

function stepScale(before: Scale, step: TransformStep): Scale {
  const matrix = matrixOf([step]);
  const stretch = greatestStretch(matrix);
  const pivot = 'rotate' in step ? step.rotate.about : 'mirror' in step ? step.mirror.about : undefined;
  const reach = before.reach * stretch + norm([matrix[3], matrix[7], matrix[11]]);
  const roundings = 'translate' in step || 'scale' in step ? 2 : 8;
  return {
    box: transformBox(before.box, matrix),
    size: before.size * stretch,
    reach,
    rounding: before.rounding * stretch + roundings * epsilon * (reach + (pivot ? norm(pivot) : 0)),
    area: before.area * stretch * stretch,
    curved: before.curved,
  };
}

/** How far a polyhedron's faces are from flat, which is how far its meaning is open. */
function warpOf({ vertices, faces }: ShapeOfType<'polyhedron'>): number {
  let most = 0;
  for (const face of faces) {
    if (face.length === 3) continue;
    const corners = face.map((index) => vertices[index]);
    const normal = normalize(faceNormal(corners));
    for (const corner of corners) most = Math.max(most, Math.abs(dot(normal, minus(corner, corners[0]))));
  }
  return most;
}

export function leafBox(shape: LeafShape): Box {
  const round = (radius: number, low: number, high: number): Box => [-radius, -radius, low, radius, radius, high];
  switch (shape.type) {
    case 'box':
      return [...shape.min, ...shape.max];
    case 'cylinder':
      return round(shape.radius, 0, shape.height);
    case 'cone':
      return round(Math.max(shape.radius1, shape.radius2), 0, shape.height);
    case 'sphere':
      return round(shape.radius, -shape.radius, shape.radius);
    case 'torus':
      return round(shape.major + shape.minor, -shape.minor, shape.minor);
    case 'extrude':
    case 'revolve': {
      const chords = boxOfPoints(straighten(shape.profile)[0].map(([x, y]): Point => [x, y, 0]));
      const flat = hasArcs(shape.profile) ? widen(chords, diagonal(chords) / 200).with(2, 0) : chords;
      return shape.type === 'extrude' ? flat.with(5, shape.height) : round(flat[3], flat[1], flat[4]);
    }
    case 'polyhedron':
      return boxOfPoints(shape.faces.flat().map((index) => shape.vertices[index]));
    case 'step':
      return partBox(shape);
    case 'nurbs':
      return boxOfPoints(shape.patches.flatMap(({ points }) => points.flat()));
    default:
      throw new JudgeError(`the judge cannot rule on a ${shape.type} shape`);
  }
}
