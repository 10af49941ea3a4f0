import {
  applyMatrix,
  composeMatrices,
  determinant,
  foldModel,
  invertMatrix,
  leavesOf,
  matrixOf,
} from '../../format/index.js';
import {
  identityMatrix,
  type LeafShape,
  type Matrix,
  type Model,
  type Operation,
  type Point,
} from '../../format/index.js';
import { checkBodyCount, nudgeOf } from '../curved/scene.js';
import { leafBox } from '../solid/scale.js';
import { diagonal, transformBox, widen, type Box } from '../space/box.js';
import { greatestStretch, leastStretch } from '../space/vectors.js';
import { groupBy, remembered, sumOf } from './groups.js';
import { operandOf, operandsOfPart, type Operand, type PlacedOperand } from './part.js';
import { facesOfPrimitive } from './primitives.js';
import { Solid } from './solid.js';

/** One solid in its place. */
export interface Instance extends PlacedOperand {
  index: number;
  inverse: Matrix;
  /** Where its mesh is: a tiny way from `matrix`, and measured from the layout's origin. */
  nudged: Matrix;
  /** Holds the nudged solid. */
  box: Box;
  /** The most and the least that it stretches a length, and what it multiplies a volume by: less than 0 in a mirror. */
  stretch: number;
  shrink: number;
  scale: number;
}

type Step = Operation | PlacedOperand;

/** A model as solids in their places, and a program that combines them. A solid that comes twice in one place is one. */
export class Layout {
  readonly instances: Instance[] = [];
  private readonly program: (Operation | number)[];
  private readonly stack: Int32Array;

  constructor(
    model: Model,
    readonly origin: Point,
    readonly size: number,
  ) {
    const parts = leavesOf(model).flatMap((shape) => (shape.type === 'step' ? operandsOfPart(shape) : []));
    const partsVolume = sumOf(parts, ({ operand, matrix }) =>
      Math.abs(operand.solid.measure().volume * determinant(matrix)),
    );
    const primitives = new Map<string, Operand>();
    const operandsOf = (shape: LeafShape): PlacedOperand[] =>
      shape.type === 'step'
        ? operandsOfPart(shape)
        : [
            {
              operand: remembered(primitives, JSON.stringify({ ...shape, transform: undefined }), () =>
                this.operandFor(shape, partsVolume),
              ),
              matrix: identityMatrix,
            },
          ];
    const chain = (operation: Operation, operands: Step[][]): Step[] => {
      const chained = operands.flatMap((steps, i) => (i === 0 ? steps : [...steps, operation]));
      checkBodyCount((chained.length + 1) / 2);
      return chained;
    };
    const steps = foldModel<Step[]>(model, {
      leaf: (shape) =>
        chain(
          'union',
          operandsOf(shape).map((placed) => [placed]),
        ),
      combine: chain,
      transform(value, transform) {
        const motion = matrixOf(transform);
        return value.map((step) =>
          typeof step === 'string' ? step : { ...step, matrix: composeMatrices(step.matrix, motion) },
        );
      },
    });
    const numbers = new Map<Step, number>();
    for (const uses of groupBy(
      steps.filter((step) => typeof step !== 'string'),
      ({ operand }) => operand,
    ).values()) {
      for (const alike of groupBy(uses, ({ matrix }) => matrix.join()).values()) {
        for (const use of alike) numbers.set(use, this.instances.length);
        this.instances.push(this.place(alike[0], this.instances.length));
      }
    }
    this.program = steps.map((step) => (typeof step === 'string' ? step : (numbers.get(step) ?? 0)));
    this.stack = new Int32Array(steps.length);
  }

  /**
   * How many times the result wraps a point, given how many times each instance does. The Booleans are taken as
   * products, so the result's boundary is closed even where a coarse mesh passes through itself.
   */
  evaluate(windings: Int32Array): number {
    const { stack } = this;
    let top = -1;
    for (const step of this.program) {
      if (typeof step === 'number') stack[++top] = windings[step];
      else {
        const second = stack[top--];
        const both = stack[top] * second;
        stack[top] = step === 'intersection' ? both : stack[top] - both + (step === 'union' ? second : 0);
      }
    }
    return stack[0];
  }

  private operandFor(shape: LeafShape, partsVolume: number): Operand {
    const solid = new Solid([{ entity: 0, faces: facesOfPrimitive(shape), isVoid: false }]);
    return operandOf(solid, Math.min(this.size, diagonal(leafBox(shape))), partsVolume);
  }

  private place({ operand, matrix }: PlacedOperand, index: number): Instance {
    const { box } = operand.field;
    const centred = composeMatrices(
      matrix,
      matrixOf([{ translate: [-this.origin[0], -this.origin[1], -this.origin[2]] }]),
    );
    const nudged = nudgeOf(box, centred, this.size, index);
    return {
      operand,
      matrix,
      index,
      inverse: invertMatrix(matrix),
      nudged,
      box: widen(transformBox(box, nudged), 1e-6 * this.size),
      stretch: greatestStretch(matrix),
      shrink: leastStretch(matrix),
      scale: determinant(matrix),
    };
  }
}

/** A point of one instance in the coordinates of another. */
export function seenFrom(other: Instance, own: Instance, point: Point): Point {
  return applyMatrix(other.inverse, applyMatrix(own.matrix, point));
}
