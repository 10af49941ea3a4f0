import { hasOperands, type Shape, type SolidCase, type TransformStep } from '../../../corpus/format/index.js';
import { chunks, without, type Candidate } from './pass.js';

/** Writing a named shape out at each use pays only while the case stays this small. */
const MOST_SHAPES_TO_INLINE = 60;

/** The shapes of a tree, each before its operands and in written order. */
export function shapesUnder(root: Shape): Shape[] {
  const shapes: Shape[] = [];
  const pending = [root];
  for (let shape = pending.pop(); shape; shape = pending.pop()) {
    shapes.push(shape);
    if (hasOperands(shape)) for (const operand of shape.of.toReversed()) pending.push(operand);
  }
  return shapes;
}

/** Every shape that is written in a case, in its named shapes first. */
export const shapesOf = ({ model, shapes = {} }: SolidCase): Shape[] =>
  [...Object.values(shapes), model].flatMap(shapesUnder);

/** A shape with further steps after its own. */
export function followedBy(shape: Shape, steps: readonly TransformStep[] = []): Shape {
  return steps.length === 0 ? shape : { ...shape, transform: [...(shape.transform ?? []), ...steps] };
}

/** Given a shape as it was and as it is with its operands rebuilt, says what stands there now, if anything. */
type Rewrite = (original: Shape, rebuilt: Shape) => Shape | undefined;

/** Rebuilds a tree from its leaves up. A Boolean that is left with one operand gives way to it. */
function rewriteTree(root: Shape, rewrite: Rewrite): Shape | undefined {
  const done = new Map<Shape, Shape | undefined>();
  for (const shape of shapesUnder(root).reverse()) {
    let rebuilt: Shape | undefined = shape;
    if (hasOperands(shape)) {
      const of = shape.of.flatMap((operand) => done.get(operand) ?? []);
      rebuilt =
        of.length > (shape.type === 'hull' ? 0 : 1) ? { ...shape, of } : of[0] && followedBy(of[0], shape.transform);
    }
    done.set(shape, rebuilt && rewrite(shape, rebuilt));
  }
  return done.get(root);
}

export function rewriteCase(subject: SolidCase, rewrite: Rewrite): SolidCase | undefined {
  const named = Object.entries(subject.shapes ?? {}).flatMap(([name, shape]) => {
    const rewritten = rewriteTree(shape, rewrite);
    return rewritten ? [[name, rewritten] as const] : [];
  });
  const model = rewriteTree(subject.model, rewrite);
  return model && withModel({ ...subject, shapes: Object.fromEntries(named) }, model);
}

/** The case with another model, and only those named shapes that this one uses. */
export function withModel(subject: SolidCase, model: Shape): SolidCase {
  const named = new Map(Object.entries(subject.shapes ?? {}));
  const used = new Set<string>();
  const trees = [model];
  for (const tree of trees) {
    for (const shape of shapesUnder(tree)) {
      if (shape.type !== 'ref' || used.has(shape.name)) continue;
      used.add(shape.name);
      const target = named.get(shape.name);
      if (target) trees.push(target);
    }
  }
  if (used.size === 0) return { ...without(subject, 'shapes'), model };
  return { ...subject, model, shapes: Object.fromEntries([...named].filter(([name]) => used.has(name))) };
}

/** Cuts a chain of named steps short: tries the earliest as the whole model first, at doubling distances. */
export function* promoteNamedShapes(subject: SolidCase): Iterable<Candidate> {
  const steps = Object.values(subject.shapes ?? {}).filter(hasOperands);
  const picks = new Set<number>();
  for (let i = 1; i <= steps.length; i *= 2) picks.add(i - 1).add(steps.length - i);
  for (const index of [...picks].sort((a, b) => a - b)) yield () => withModel(subject, steps[index]);
}

export function* dropOperands(subject: SolidCase): Iterable<Candidate> {
  const operands = shapesOf(subject).filter((shape) => !hasOperands(shape));
  for (const [start, end] of chunks(operands.length)) {
    const doomed = new Set<Shape>(operands.slice(start, end));
    yield () => rewriteCase(subject, (original, rebuilt) => (doomed.has(original) ? undefined : rebuilt));
  }
}

/** Puts an operand in the place of its operation, or drops an operation whole. */
export function* promoteOperands(subject: SolidCase): Iterable<Candidate> {
  for (const operation of shapesOf(subject).filter(hasOperands)) {
    const putInstead = (shape?: Shape) => () =>
      rewriteCase(subject, (original, rebuilt) => (original === operation ? shape : rebuilt));
    yield () => withModel(subject, operation);
    yield putInstead(undefined);
    for (const operand of operation.of) yield putInstead(followedBy(operand, operation.transform));
  }
}

export function* inlineRefs(subject: SolidCase): Iterable<Candidate> {
  const written = shapesOf(subject);
  for (const [name, target] of Object.entries(subject.shapes ?? {})) {
    const isUse = (shape: Shape) => shape.type === 'ref' && shape.name === name;
    const uses = written.filter(isUse).length;
    const growth = (uses - 1) * (shapesUnder(target).length - 1);
    if (growth > 0 && written.length + growth > MOST_SHAPES_TO_INLINE) continue;
    yield () =>
      rewriteCase(subject, (original, rebuilt) => (isUse(original) ? followedBy(target, original.transform) : rebuilt));
  }
}

function flattened(shape: Shape): Shape {
  if (!hasOperands(shape)) return shape;
  const of = shape.of.flatMap((operand, index) => {
    // (a − b) − c is a − b − c, and so is a − (b ∪ c).
    const joins = shape.type === 'difference' && index > 0 ? 'union' : shape.type;
    return hasOperands(operand) && operand.type === joins && !operand.transform?.length ? operand.of : [operand];
  });
  return { ...shape, of };
}

export function* flattenTrees(subject: SolidCase): Iterable<Candidate> {
  yield () => rewriteCase(subject, (_, rebuilt) => flattened(rebuilt));
  for (const operation of shapesOf(subject).filter(hasOperands)) {
    yield () => rewriteCase(subject, (original, rebuilt) => (original === operation ? flattened(rebuilt) : rebuilt));
  }
}
