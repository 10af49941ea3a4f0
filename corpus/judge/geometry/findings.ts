import type { z } from 'zod';
import type { Answer, Measures, Point, Ruling } from '../../format/index.js';
import type { Reference } from '../reference.js';
import { figure, type Fault } from '../solid/truth.js';
import { boxOfPoints, diagonal } from '../space/box.js';
import { epsilon } from '../space/vectors.js';

class Rejection extends Error {
  constructor(readonly fault: Fault) {
    super(fault.reason);
  }
}

export function reject(check: string, reason: string, witness?: Point, verdict: Fault['verdict'] = 'wrong'): never {
  throw new Rejection({ verdict, check, reason, witness });
}

/** The answer's payload, if it has the form that its kind asks for. */
export function payloadOf<Schema extends z.ZodType>(schema: Schema, { payload }: Answer): z.infer<Schema> {
  const parsed = schema.safeParse(payload);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  return reject('form', `the payload is malformed at "${path.join('.')}": ${message}`, undefined, 'invalid');
}

/** The size of a case's geometry, and the rounding of a few hundred operations on its coordinates. */
export interface Extent {
  readonly size: number;
  readonly rounding: number;
}

export function extentOf(points: readonly Point[], margin = 0): Extent {
  const box = boxOfPoints(points);
  const size = diagonal(box) + margin;
  return { size, rounding: 512 * epsilon * (size + Math.max(...box.map(Math.abs))) };
}

/** The worst deviation seen so far in one answer. */
export class Findings {
  deviation = 0;
  private worst: { check: string; reason: string; witness: Point } | undefined;

  /** @param tolerance the most that the case lets a result be off by */
  constructor(
    readonly extent: Extent,
    readonly tolerance: number,
  ) {}

  /** Notes that `what` is `distance` from where it belongs, and rejects the answer if that is more than `allowed`. */
  off(check: string, what: string, distance: number, witness: Point, allowed = this.tolerance): void {
    if (distance <= this.deviation && distance <= allowed) return;
    const reason = `${what} by ${figure(distance)}, where ${figure(allowed)} is allowed`;
    if (distance > this.deviation) [this.deviation, this.worst] = [distance, { check, reason, witness }];
    if (!(distance <= allowed + this.extent.rounding)) reject(check, reason, witness);
  }

  /** Runs the checks. An answer that passes them is `tolerated` if it was off by more than rounding anywhere. */
  rule(checks: () => void): Ruling {
    const figures = () => ({ deviation: this.deviation, tolerance: this.tolerance, size: this.extent.size });
    try {
      checks();
    } catch (error) {
      if (error instanceof Rejection) return { ...error.fault, ...figures() };
      throw error;
    }
    return {
      ...(this.deviation > this.extent.rounding ? { verdict: 'tolerated', ...this.worst } : { verdict: 'pass' }),
      ...figures(),
    };
  }
}

/** A reference that needs no companion cases. */
export function referenceOf(
  extent: Extent,
  tolerance: number,
  check: (answer: Answer, findings: Findings) => void,
): Reference {
  return {
    companions: [],
    rule(answer) {
      const findings = new Findings(extent, tolerance);
      return { ...findings.rule(() => check(answer, findings)), measures: answer.measures };
    },
  };
}

export function checkCounts(expected: Measures = {}, found: Measures): void {
  for (const [name, count] of Object.entries(expected)) {
    if (count !== undefined && found[name] !== count)
      reject('expect', `there are ${found[name] ?? 0} ${name}, where ${count} are expected`);
  }
}

/** At most `limit` of the items, evenly spread. */
export function some<T>(items: readonly T[], limit: number): T[] {
  return items.length <= limit
    ? [...items]
    : Array.from({ length: limit }, (_, i) => items[Math.round((i * (items.length - 1)) / (limit - 1))]);
}
