import { z } from 'zod';
import { CaseError, quote, unknownName, within, type Path } from './errors.js';
import { checkHalfSpacePlace } from './half-space.js';
import { leafShapes } from './leaf-shapes.js';
import { limits } from './limits.js';
import type { TransformStep } from './transform.js';
import { defineVariant, parseVariant, type ValueOf } from './variant.js';

export const operations = ['union', 'intersection', 'difference'] as const;
export type Operation = (typeof operations)[number];

export type LeafShape = ValueOf<(typeof leafShapes)[number]>;

export interface BooleanShape {
  type: Operation;
  of: Shape[];
  transform?: TransformStep[];
}

/** The convex hull of polyhedral operands. */
export interface HullShape {
  type: 'hull';
  of: Shape[];
  transform?: TransformStep[];
}

export interface RefShape {
  type: 'ref';
  name: string;
  transform?: TransformStep[];
}

export type Shape = LeafShape | BooleanShape | HullShape | RefShape;
export type ShapeOfType<Type extends Shape['type']> = Extract<Shape, { type: Type }>;
export type NamedShapes = Record<string, Shape>;

/** A shape together with the named shapes that its `ref`s lead to. */
export interface Model {
  model: Shape;
  shapes?: NamedShapes;
}

export function isBoolean(shape: Shape): shape is BooleanShape {
  return shape.type === 'union' || shape.type === 'intersection' || shape.type === 'difference';
}

export function hasOperands(shape: Shape): shape is BooleanShape | HullShape {
  return shape.type === 'hull' || isBoolean(shape);
}

const variants = [
  ...leafShapes,
  ...operations.map((operation) => defineVariant(operation, { of: z.array(z.unknown()).min(2) })),
  defineVariant('hull', { of: z.array(z.unknown()).min(1) }),
  defineVariant('ref', { name: z.string() }),
];

/** A shape's place in a tree. Parents are linked, as a path for each shape would be quadratic in the depth. */
interface Visit {
  value: unknown;
  steps: Path;
  parent?: Visit;
  depth: number;
  /** The nearest shape, from this one upwards, that has a transform. */
  frame?: Visit;
}

interface Tree {
  leaves: number;
  size: number;
  /** `repeat` marks a ref that puts a shape exactly where an earlier one put it, and so adds no geometry. */
  refs: { name: string; visit: Visit; repeat: boolean }[];
}

function pathOf(visit: Visit): Path {
  const parts: Path[] = [];
  for (let at: Visit | undefined = visit; at; at = at.parent) parts.push(at.steps);
  return parts.reverse().flat();
}

/**
 * Checks the shapes that a case holds under the keys of `roots`, its named shapes, and the `ref`s between them. Nothing
 * here recurses, as a chain of cuts may be deeper than the stack.
 */
export function checkShapes(roots: Record<string, unknown>, shapes: Record<string, unknown> = {}): void {
  const rootTrees = Object.entries(roots).map(([key, value]) => ({ key, tree: checkTree(value, [key]) }));
  const named = new Map(Object.entries(shapes).map(([name, value]) => [name, checkTree(value, ['shapes', name])]));
  const trees = [...rootTrees.map(({ tree }) => tree), ...named.values()];
  const size = trees.reduce((sum, tree) => sum + tree.size, 0);
  if (size > limits.shapes) throw new CaseError(`the case has ${size} shapes; the limit is ${limits.shapes}`);
  const expanded = new Map<Tree, number>();
  for (const tree of trees) expand(tree, named, expanded);
  for (const { key, tree } of rootTrees) {
    const total = expanded.get(tree) ?? 0;
    if (total <= limits.expandedRefs) continue;
    const figures = `${total.toPrecision(2)} primitives; the limit is ${limits.expandedRefs.toExponential()}`;
    throw new CaseError(`with its refs expanded it has ${figures}`, [key]);
  }
}

function checkTree(root: unknown, steps: Path): Tree {
  const tree: Tree = { leaves: 0, size: 0, refs: [] };
  const placed = new Map<Visit | undefined, Set<string>>();
  const pending: Visit[] = [{ value: root, steps, depth: 0 }];
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    const here = visit;
    if (here.depth > limits.nesting) throw new CaseError(tooDeep, steps);
    if (++tree.size > limits.shapes) throw new CaseError(`has more shapes than the limit of ${limits.shapes}`, steps);
    const shape = within(
      () => pathOf(here),
      () => parseVariant(variants, 'shape', here.value),
    );
    if (shape.type === 'halfspace')
      within(
        () => pathOf(here),
        () => checkHalfSpacePlace(here.value, here.parent?.value),
      );
    if (shape.type === 'ref') {
      const earlier = placed.get(here.frame) ?? new Set();
      const placement = JSON.stringify([shape.name, shape.transform ?? []]);
      tree.refs.push({ name: shape.name, visit: here, repeat: earlier.has(placement) });
      placed.set(here.frame, earlier.add(placement));
    } else if ('of' in shape) {
      const frame = shape.transform?.length ? here : here.frame;
      for (let i = shape.of.length - 1; i >= 0; i--) {
        pending.push({ value: shape.of[i], steps: ['of', i], parent: here, depth: here.depth + 1, frame });
      }
    } else tree.leaves++;
  }
  return tree;
}

export const tooDeep = `nesting is over the limit of ${limits.nesting} shapes; name the steps in "shapes" and join them with refs`;

/** Counts the primitives that a tree stands for, by a depth-first walk that also finds unknown names and cycles. */
function expand(root: Tree, named: ReadonlyMap<string, Tree>, expanded: Map<Tree, number>): void {
  const trail = [{ tree: root, next: 0, total: root.leaves }];
  const open = new Set([root]);
  while (trail.length > 0) {
    const top = trail[trail.length - 1];
    if (top.next === top.tree.refs.length) {
      expanded.set(top.tree, top.total);
      open.delete(top.tree);
      trail.pop();
      continue;
    }
    const { name, visit, repeat } = top.tree.refs[top.next];
    const target = named.get(name);
    if (!target) throw new CaseError(unknownName('shape name', name, named.keys()), [...pathOf(visit), 'name']);
    if (open.has(target)) {
      const loop = trail.slice(trail.findIndex(({ tree }) => tree === target));
      const names = [name, ...loop.map(({ tree, next }) => tree.refs[next].name)].map(quote);
      if (names.length > 10) names.splice(5, names.length - 8, '…');
      throw new CaseError(`the refs form a cycle: ${names.join(' → ')}`, [...pathOf(visit), 'name']);
    }
    const known = expanded.get(target);
    if (known === undefined) {
      trail.push({ tree: target, next: 0, total: target.leaves });
      open.add(target);
    } else {
      top.total += repeat ? 0 : known;
      top.next++;
    }
  }
}
