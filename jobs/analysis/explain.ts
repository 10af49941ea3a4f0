import { formatPath, hasOperands, isFailure, isKind, stringifyCase } from '../../corpus/format/index.js';
import type { Case, Measures, Mesh, Ruling, Shape, SolidCase } from '../../corpus/format/index.js';
import type { Kernel } from '../kernels/resolve.js';
import type { CaseRunner } from '../kernels/runner.js';
import { findFirstBad } from './first-bad.js';
import { pathTo, placesIn } from './shrink/json.js';
import { without } from './shrink/pass.js';
import { withModel } from './shrink/tree.js';
import { examineFully, isRight, rule, withRunner, type TrialOptions } from './trial.js';

/** The first step of a model's evaluation whose result is bad. What it is given is right. */
export interface Culprit {
  /** Where it is written in the case: `model.of[1]`. */
  path: string;
  /** A Boolean operation, a primitive's type, or `transform`. */
  operation: string;
  /** Its place in the order of evaluation, from 1, and how many shapes there are. */
  step: number;
  steps: number;
  /** That shape alone, as a case. */
  case: SolidCase;
  ruling: Ruling;
}

export interface KernelAnswer {
  kernel: string;
  version: string;
  ruling: Ruling;
  measures: Measures;
}

export interface Explanation {
  name: string;
  kernel: string;
  ruling: Ruling;
  culprit?: Culprit;
  /** Every kernel's answer to the culprit, or to the whole case when there is none. */
  answers: KernelAnswer[];
  /** The tolerances tried on the whole case, smallest first, and the first at which it passed. */
  tolerances: { tried: number[]; passes?: number };
  /** The culprit's operands and each kernel's result, by a name that is fit for a file. */
  meshes: Map<string, Mesh>;
}

/** Up to this many shapes are tried one by one. Past it, trying each would take the square of a chain's length. */
const MOST_TRIED_IN_TURN = 100;

/** Without half-spaces, which are no solids by themselves. */
const operandsOf = ({ shapes = {} }: SolidCase, shape: Shape): Shape[] =>
  hasOperands(shape)
    ? shape.of.filter(({ type }) => type !== 'halfspace')
    : shape.type === 'ref'
      ? [shapes[shape.name]]
      : [];

/** Each shape after those that it is made of, and a named one once. */
function evaluationOrder(subject: SolidCase): Shape[] {
  const order: Shape[] = [];
  const opened = new Set<Shape>();
  const pending = [{ shape: subject.model, ready: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.ready) order.push(next.shape);
    if (opened.has(next.shape)) continue;
    opened.add(next.shape);
    pending.push({ shape: next.shape, ready: true });
    for (const shape of operandsOf(subject, next.shape).toReversed()) pending.push({ shape, ready: false });
  }
  return order;
}

const partOf = (subject: SolidCase, shape: Shape): SolidCase => withModel(without(subject, 'expect'), shape);

async function findCulprit(
  subject: SolidCase,
  judge: (part: SolidCase) => Promise<Ruling>,
): Promise<Culprit | undefined> {
  const fails = async (shape: Shape) => isFailure((await judge(partOf(subject, shape))).verdict);
  const firstFailing = async (shapes: Shape[]) => {
    for (const shape of shapes) if (await fails(shape)) return shape;
    return undefined;
  };
  const order = evaluationOrder(subject);
  let shape: Shape | undefined;
  if (order.length <= MOST_TRIED_IN_TURN) shape = await firstFailing(order);
  else if (await fails(subject.model)) {
    const operations = [order[0], ...order.slice(1, -1).filter(hasOperands), subject.model];
    const found = await findFirstBad(operations.length, async (i) => ((await fails(operations[i])) ? 'bad' : 'good'));
    for (let inner: Shape | undefined = operations[found.firstBad]; inner;) {
      shape = inner;
      inner = await firstFailing(operandsOf(subject, shape));
    }
  }
  if (!shape) return undefined;

  const moved = shape.transform?.length && !(await fails(without(shape, 'transform')));
  const place = placesIn(subject, new Set(['vertices', 'faces'])).find(({ value }) => value === shape);
  const path = formatPath([...(place ? pathTo(place) : []), ...(moved ? ['transform'] : [])]);
  const part = partOf(subject, shape);
  const position = { step: order.indexOf(shape) + 1, steps: order.length };
  return { path, operation: moved ? 'transform' : shape.type, ...position, case: part, ruling: await judge(part) };
}

/** Exact arithmetic, then each power of ten from the rounding of the coordinates to a thousandth of the model. */
async function tryTolerances(subject: Case, size: number, judge: (other: Case) => Promise<Ruling>) {
  const decade = Math.floor(Math.log10(size));
  const ladder = [0, ...Array.from({ length: 12 }, (_, step) => Number(`1e${decade - 14 + step}`))];
  const tried: number[] = [];
  for (const tolerance of ladder.filter((rung) => rung !== subject.tolerance)) {
    tried.push(tolerance);
    // Known answers stay: a tolerance that merely escapes them has mended nothing.
    const ruling = await judge({ ...subject, tolerance });
    if (isRight(ruling)) return { tried, passes: tolerance };
    if (ruling.verdict === 'timeout') break;
  }
  return { tried };
}

async function operandMeshes(runner: CaseRunner, { case: part, operation }: Culprit, kernel: Kernel) {
  const operands = operation === 'transform' ? [without(part.model, 'transform')] : operandsOf(part, part.model);
  const meshes = new Map<string, Mesh>();
  for (const [index, operand] of operands.entries()) {
    // An operation's own transform goes on its operands too, so that they lie where its result does.
    const steps = [...(operand.transform ?? []), ...(operation === 'transform' ? [] : (part.model.transform ?? []))];
    const { mesh } = await runner.evaluate(partOf(part, { ...operand, transform: steps }), kernel);
    if (mesh) meshes.set(`operand-${index + 1}`, mesh);
  }
  return meshes;
}

/** Says where and how `kernel` goes wrong on a case, and what `others` make of the same step. */
export function explain(
  original: Case,
  kernel: Kernel,
  others: readonly Kernel[],
  options: TrialOptions = {},
): Promise<Explanation> {
  // Shapes are told apart by identity, so no object may stand in two places.
  const subject: Case = JSON.parse(stringifyCase(original));
  const kernels = [kernel, ...others.filter(({ spec }) => spec !== kernel.spec)];
  return withRunner(options, async (runner) => {
    const { ruling, judging } = await examineFully(runner, subject, kernel);
    const judge = (other: Case) => rule(runner, other, kernel, judging);
    const failed = isFailure(ruling.verdict);
    const culprit = failed && isKind(subject, 'solid') ? await findCulprit(subject, judge) : undefined;
    const meshes = culprit ? await operandMeshes(runner, culprit, kernel) : new Map<string, Mesh>();

    const examined = await runner.examine(culprit?.case ?? subject, kernels, judging);
    const answers = examined.map(({ kernel: { name, version }, answer, ruling: found }, index) => {
      const label = name.startsWith('exec:') ? `exec-${index + 1}` : name.replace(/[^\w.@-]/g, '-').slice(0, 60);
      if (answer.mesh) meshes.set(`result-${label}`, answer.mesh);
      return { kernel: name, version, ruling: found, measures: { ...found.measures, ...answer.measures } };
    });
    const size = [ruling, ...answers.map((answer) => answer.ruling)].find((each) => each.size)?.size ?? 1;
    const tolerances = failed ? await tryTolerances(subject, size, judge) : { tried: [] };
    return { name: subject.name, kernel: kernel.name, ruling, culprit, answers, tolerances, meshes };
  });
}
