import type { Case, Point, TransformStep } from '../../../corpus/format/index.js';
import { edited, groupPlaces, isRecord, placesIn, replaced, type Place } from './json.js';
import { chunks, type Candidate } from './pass.js';

const BULK = new Set(['vertices', 'faces', 'points', 'profile']);

const isTransform = ({ key, value }: Place): boolean => key === 'transform' && Array.isArray(value);

/** Every transform step of a case of any kind. */
export const stepsIn = (subject: Case): Place[] =>
  placesIn(subject, BULK).filter(({ parent }) => parent !== undefined && isTransform(parent));

/** The case without these steps, and without the lists that they leave empty. */
function withoutSteps(steps: readonly Place[]): unknown {
  const byList = [...groupPlaces(steps, ({ parent }) => parent)];
  return edited(
    byList.flatMap(([list, doomed]) => {
      const emptied = list && Array.isArray(list.value) && list.value.length === doomed.length;
      return (emptied ? [list] : doomed).map((place) => [place, undefined] as const);
    }),
  );
}

export function* dropSteps(subject: Case): Iterable<Candidate> {
  const steps = stepsIn(subject);
  if (steps.length > 1) yield () => withoutSteps(steps);
  // Operands that were placed alike must lose that placement together, or they would part.
  for (const alike of groupPlaces(steps, ({ value }) => JSON.stringify(value)).values()) {
    if (alike.length > 1) yield () => withoutSteps(alike);
  }
  for (const [start, end] of chunks(steps.length)) yield () => withoutSteps(steps.slice(start, end));
}

const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

function merged(a: TransformStep, b: TransformStep): TransformStep | undefined {
  if ('translate' in a && 'translate' in b) return { translate: plus(a.translate, b.translate) };
  if ('scale' in a && 'scale' in b && typeof a.scale === 'number' && typeof b.scale === 'number') {
    return { scale: a.scale * b.scale };
  }
  if (!('rotate' in a && 'rotate' in b)) return undefined;
  const sameAxis = String([a.rotate.axis, a.rotate.about]) === String([b.rotate.axis, b.rotate.about]);
  return sameAxis ? { rotate: { ...a.rotate, degrees: a.rotate.degrees + b.rotate.degrees } } : undefined;
}

export function* mergeSteps(subject: Case): Iterable<Candidate> {
  for (const list of placesIn(subject, BULK).filter(isTransform)) {
    const steps = list.value as TransformStep[];
    for (let i = 1; i < steps.length; i++) {
      const step = merged(steps[i - 1], steps[i]);
      if (step) yield () => replaced(list, steps.toSpliced(i - 1, 2, step));
    }
  }
}

/** Takes turns and mirrors about the origin, and makes a scale uniform. */
export function* simplifySteps(subject: Case): Iterable<Candidate> {
  for (const place of placesIn(subject, BULK)) {
    if (place.key === 'about' && !isRecord(place.value)) yield () => replaced(place, undefined);
    const factors = place.value;
    if (place.key === 'scale' && Array.isArray(factors)) yield () => replaced(place, factors[0]);
  }
}
