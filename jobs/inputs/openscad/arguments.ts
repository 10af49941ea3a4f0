import { CaseError, limits, type Point2 } from '../../../corpus/format/index.js';
import type { Call, Value } from './parse.js';

/** OpenSCAD takes a radius below this for none. */
export const LEAST_RADIUS = 2 ** -20;

/** It raises `$fa` and `$fs` to this. */
const LEAST_STEP = 0.01;

/** A call's arguments, checked as they are asked for. Errors name the call and its line. */
export class Arguments {
  constructor(
    readonly call: Call,
    readonly file: string,
  ) {}

  fail(problem: string): never {
    throw new CaseError(`${this.call.name}: ${problem}`, [], { file: this.file, line: this.call.line });
  }

  /** An argument that would be passed over could change the shape without a word. */
  allowOnly(names: string): void {
    const known = `${names} convexity timestamp`.split(' ');
    const other = [...this.call.values.keys()].find((key) => !known.includes(key) && !key.startsWith('$'));
    if (other === undefined) return;
    this.fail(`${/^\d/.test(other) ? 'an argument without its name' : `the argument "${other}"`} is not read`);
  }

  get(name: string): Value {
    return this.call.values.get(name);
  }

  flag(name: string): boolean {
    return Boolean(this.get(name));
  }

  number(name: string, fallback: number): number {
    return this.finite(name, this.get(name) ?? fallback);
  }

  /** One number stands for all. */
  vector(name: string, length: number, fallback: number): number[] {
    const value = this.get(name) ?? fallback;
    return this.row(name, Array.isArray(value) ? value : Array<Value>(length).fill(value), length);
  }

  /** Lists of at least so many numbers each. */
  rows(name: string, length: number): number[][] {
    const value = this.get(name) ?? [];
    return Array.isArray(value)
      ? value.map((row) => this.row(name, row, length))
      : this.fail(`"${name}" must be a list`);
  }

  /** Lists of indices into so many points. */
  indices(name: string, count: number): number[][] {
    const lists = this.rows(name, 0);
    const missing = lists.flat().find((index) => !Number.isInteger(index) || index < 0 || index >= count);
    return missing === undefined
      ? lists
      : this.fail(`"${name}" names point ${missing}, but they are 0 to ${count - 1}`);
  }

  get resolution(): { fn: number; fa: number; fs: number } {
    const [fa, fs] = [this.number('$fa', 12), this.number('$fs', 2)].map((step) => Math.max(step, LEAST_STEP));
    return { fn: this.number('$fn', 0), fa, fs };
  }

  /** The sides that OpenSCAD gives a circle of this radius. */
  fragments(radius: number): number {
    const { fn, fa, fs } = this.resolution;
    if (radius < LEAST_RADIUS) return 3;
    const count =
      fn > 0 ? Math.max(Math.floor(fn), 3) : Math.ceil(Math.max(Math.min(360 / fa, (radius * 2 * Math.PI) / fs), 5));
    return count <= limits.segments ? count : this.fail(`${count} segments are over the limit of ${limits.segments}`);
  }

  private row(name: string, value: Value, length: number): number[] {
    if (!Array.isArray(value) || value.length < length)
      this.fail(`"${name}" needs lists of ${length || 'some'} numbers`);
    return value.map((entry) => this.finite(name, entry));
  }

  private finite(name: string, value: Value): number {
    return typeof value === 'number' && Number.isFinite(value)
      ? value
      : this.fail(`"${name}" must be made of finite numbers`);
  }
}

export const pointOf = ([x, y]: readonly number[]): Point2 => [x, y];
