import { CaseError, unknownName } from './errors.js';
import { hasArcs } from './profile.js';
import { hasOperands, type HullShape, type LeafShape, type Model, type Operation, type Shape } from './shapes.js';
import type { TransformStep } from './transform.js';

export interface ShapeFolder<T> {
  /** The shape as it is before its `transform`. */
  leaf(shape: LeafShape): T;
  combine(operation: Operation, operands: T[]): T;
  /** Not needed for a model that is known to have none. */
  hull?(operands: T[], shape: HullShape): T;
  transform(value: T, steps: readonly TransformStep[]): T;
}

/**
 * Evaluates a model from its leaves up. Each named shape is evaluated once, and only if it is used, so its value may
 * be handed out several times. There is no recursion: any depth is safe.
 */
export function foldModel<T>({ model, shapes = {} }: Model, folder: ShapeFolder<T>): T {
  const named = new Map<string, T>();
  const values: T[] = [];
  const pending = [{ shape: model, opened: false }];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { shape, opened } = step;
    let value: T;
    if (hasOperands(shape)) {
      if (!opened) {
        pending.push({ shape, opened: true });
        for (let i = shape.of.length - 1; i >= 0; i--) pending.push({ shape: shape.of[i], opened: false });
        continue;
      }
      const operands = values.splice(-shape.of.length);
      if (shape.type !== 'hull') value = folder.combine(shape.type, operands);
      else if (folder.hull) value = folder.hull(operands, shape);
      else throw new CaseError('a hull cannot be taken here');
    } else if (shape.type === 'ref') {
      if (opened) named.set(shape.name, values.splice(-1)[0]);
      if (!named.has(shape.name)) {
        if (!Object.hasOwn(shapes, shape.name))
          throw new CaseError(unknownName('shape name', shape.name, Object.keys(shapes)));
        pending.push({ shape, opened: true }, { shape: shapes[shape.name], opened: false });
        continue;
      }
      value = named.get(shape.name) as T;
    } else value = folder.leaf(shape);
    values.push(shape.transform?.length ? folder.transform(value, shape.transform) : value);
  }
  return values[0];
}

/** The primitives that a model uses, as they are written: one in a named shape comes once. */
export function leavesOf(model: Model): LeafShape[] {
  const leaves: LeafShape[] = [];
  foldModel<unknown>(model, {
    leaf: (shape) => leaves.push(shape),
    combine: () => 0,
    hull: () => 0,
    transform: () => 0,
  });
  return leaves;
}

/** A copy of a case with each primitive replaced, in unused named shapes too, and each hull that `forHulls` holds. */
export function mapLeaves<M extends Model>(
  source: M,
  replace: (shape: LeafShape) => Shape,
  forHulls?: ReadonlyMap<Shape, Shape>,
): M {
  const mapTree = (root: Shape): Shape => {
    const top = [root];
    const pending = [top];
    for (let list = pending.pop(); list; list = pending.pop()) {
      for (const [index, written] of list.entries()) {
        const shape = forHulls?.get(written) ?? written;
        if (hasOperands(shape)) {
          const of = [...shape.of];
          list[index] = { ...shape, of };
          pending.push(of);
        } else if (shape.type !== 'ref') list[index] = replace(shape);
      }
    }
    return top[0];
  };
  const copy = { ...source, model: mapTree(source.model) };
  if (!source.shapes) return copy;
  return {
    ...copy,
    shapes: Object.fromEntries(Object.entries(source.shapes).map(([name, shape]) => [name, mapTree(shape)])),
  };
}

/** Whether a primitive has a face that is not flat. A STEP part counts as curved, whatever its faces. */
export function isCurvedLeaf(shape: LeafShape): boolean {
  switch (shape.type) {
    case 'cylinder':
    case 'cone':
    case 'sphere':
    case 'torus':
    case 'revolve':
      return shape.segments === undefined;
    case 'nurbs':
    case 'step':
      return true;
    case 'extrude':
      return hasArcs(shape.profile);
    default:
      return false;
  }
}

export function checkHulls(model: Model): void {
  foldModel<LeafShape | undefined>(model, {
    leaf: (shape) => (isCurvedLeaf(shape) ? shape : undefined),
    combine: (_, curved) => curved.find(Boolean),
    hull(curved) {
      const first = curved.find(Boolean);
      if (first)
        throw new CaseError(`a hull takes polyhedra, but holds a curved ${first.type}: give that "segments"`, [
          'model',
        ]);
      return undefined;
    },
    transform: (curved) => curved,
  });
}

export function isCurvedModel(model: Model): boolean {
  return leavesOf(model).some(isCurvedLeaf);
}
