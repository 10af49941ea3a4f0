import {
  applyMatrix,
  composeMatrices,
  foldModel,
  identityMatrix,
  invertMatrix,
  leavesOf,
  matrixOf,
} from '../../format/index.js';
import type { LeafShape, Matrix, Model, Operation, Point } from '../../format/index.js';
import { JudgeError } from '../reference.js';
import { centreOf, diagonal, transformBox, widen, type Box } from '../space/box.js';
import { greatestStretch, leastStretch } from '../space/vectors.js';
import type { SweptFace } from './faces.js';
import type { Implicit } from './implicit.js';
import type { Primitive } from './primitives.js';

/** One primitive in its place. */
export interface Body {
  index: number;
  primitive: Primitive;
  matrix: Matrix;
  inverse: Matrix;
  box: Box;
  size: number;
  faces: PlacedFace[];
}

export interface PlacedFace {
  body: Body;
  face: SweptFace;
  box: Box;
  /** Shared by the faces of one body that lie on one surface. */
  surface: PlacedSurface;
}

export interface PlacedSurface {
  id: number;
  implicit: Implicit;
  faces: PlacedFace[];
}

interface Expanded {
  placed: { primitive: Primitive; matrix: Matrix }[];
  /** The tree in postfix order: `next` stands for the next primitive. */
  program: (Operation | 'next')[];
}

/** The `reach` is a share of the model's size, and the greatest growth and shift along each axis are shares of that. */
interface Nudge {
  reach: number;
  growth: number;
  shift: number;
}

/** The reach balances the primitives' movement against rounding. */
export const plainNudge: Nudge = { reach: 2e-8, growth: 1.4, shift: 0.15 };
/**
 * The height over a patch is rounded less than a polynomial is. Two copies of a nearly flat patch are shifted apart, as
 * growing would make them cross at an angle that rounding drowns.
 */
const patchNudge: Nudge = { reach: 2e-9, growth: 0.2, shift: 0.5 };
const mostBodies = 20_000;

/**
 * A model with its refs expanded, measured from `origin`. Each primitive is grown and shifted by a tiny amount of its
 * own, so that no two surfaces coincide or touch, and each piece of boundary belongs to just one face.
 */
export class Scene {
  readonly bodies: Body[];
  /** No point of a primitive has moved further than this. */
  readonly blur: number;
  private readonly nudge: Nudge;
  private readonly program: Expanded['program'];
  private readonly stack: Uint8Array;
  private surfaces = 0;

  /** Another `variant` gives other nudges. */
  constructor(
    model: Model,
    primitiveOf: (shape: LeafShape) => Primitive,
    readonly origin: Point,
    readonly size: number,
    variant: number,
  ) {
    const { placed, program } = foldModel<Expanded>(model, {
      leaf: (shape) => ({ placed: [{ primitive: primitiveOf(shape), matrix: identityMatrix }], program: ['next'] }),
      combine: (operation, operands) =>
        withinLimit({
          placed: operands.flatMap((operand) => operand.placed),
          program: operands.flatMap((operand, i) => (i === 0 ? operand.program : [...operand.program, operation])),
        }),
      transform(value, steps) {
        const motion = matrixOf(steps);
        return {
          ...value,
          placed: value.placed.map((each) => ({ ...each, matrix: composeMatrices(each.matrix, motion) })),
        };
      },
    });
    this.program = program;
    this.stack = new Uint8Array(placed.length);
    this.nudge = leavesOf(model).some(({ type }) => type === 'nurbs') ? patchNudge : plainNudge;
    this.blur = this.nudge.reach * size;
    this.bodies = placed.map(({ primitive, matrix }, index) => this.place(primitive, matrix, index, variant));
  }

  /** Evaluates the tree for several points at once: each bit of a body's state says whether it holds one of them. */
  evaluate(states: Uint8Array): number {
    const { stack } = this;
    let top = -1;
    let next = 0;
    for (const step of this.program) {
      if (step === 'next') stack[++top] = states[next++];
      else {
        const second = stack[top--];
        if (step === 'union') stack[top] |= second;
        else stack[top] &= step === 'intersection' ? second : ~second;
      }
    }
    return stack[0];
  }

  private place(primitive: Primitive, given: Matrix, index: number, variant: number): Body {
    const local = primitive.field.box;
    const centred = composeMatrices(
      given,
      matrixOf([{ translate: [-this.origin[0], -this.origin[1], -this.origin[2]] }]),
    );
    const size = diagonal(local) * greatestStretch(given);
    const matrix = nudgeOf(local, centred, this.size, index + 7.3 * variant, this.nudge);
    const boxOf = (box: Box) => widen(transformBox(box, matrix), 16 * this.blur);
    const body: Body = { index, primitive, matrix, inverse: invertMatrix(matrix), box: boxOf(local), size, faces: [] };
    const surfaces = new Map<string, PlacedSurface>();
    for (const face of primitive.faces()) {
      const surface = surfaces.get(face.surface.key) ?? { id: this.surfaces++, implicit: face.surface, faces: [] };
      surfaces.set(face.surface.key, surface);
      const placedFace = { body, face, box: boxOf(face.box), surface };
      surface.faces.push(placedFace);
      body.faces.push(placedFace);
    }
    return body;
  }
}

/** A placement of what a box holds, grown and shifted by a tiny amount that `turn` picks. `modelSize` caps the amount. */
export function nudgeOf(local: Box, placement: Matrix, modelSize: number, turn: number, nudge = plainNudge): Matrix {
  const size = diagonal(local) * greatestStretch(placement);
  const reach = nudge.reach * Math.min(size, modelSize);
  // Multiples of irrational numbers spread evenly, and never repeat.
  const spread = (step: number) => 2 * (((turn + 1) * step) % 1) - 1;
  const [x, y, z] = applyMatrix(placement, centreOf(local));
  const shift = (step: number) => nudge.shift * reach * spread(step);
  const nudged = matrixOf([
    { translate: [-x, -y, -z] },
    { scale: 1 + (nudge.growth * reach * spread(0.6180339887)) / size },
    { translate: [x + shift(Math.SQRT2), y + shift(Math.sqrt(3)), z + shift(Math.E)] },
  ]);
  return composeMatrices(placement, nudged);
}

function withinLimit(expanded: Expanded): Expanded {
  checkBodyCount(expanded.placed.length);
  return expanded;
}

export function checkBodyCount(count: number): void {
  if (count <= mostBodies) return;
  throw new JudgeError(`the judge takes curved models of up to ${mostBodies} primitives, with their refs expanded`);
}

/** How much more a body is stretched one way than another. */
export function distortionOf({ matrix }: Body): number {
  return greatestStretch(matrix) / leastStretch(matrix);
}
