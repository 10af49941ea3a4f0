import { z } from 'zod';
import { CaseError, quote, unknownName, type Path } from './errors.js';

type Issue = z.core.$ZodIssue;
type RawIssue = z.core.$ZodRawIssue;

const LONG_LIST = 1000;

/** Throws a `CaseError` unless the value fits the schema. The value is never copied, so schemas set no defaults. */
export function validate<S extends z.ZodType>(schema: S, value: unknown): asserts value is z.infer<S> {
  if (z.validate(schema, value)) return;
  const first = findIssue(schema, value, true);
  // Weighing all the issues finds a misspelt key, but in a long list of bad entries there would be millions.
  const { issue, path } = crossesLongList(value, first.path) ? first : findIssue(schema, value, false);
  throw new CaseError(issue.message, issue.code === 'unrecognized_keys' ? [...path, issue.keys[0]] : path);
}

function findIssue(schema: z.ZodType, value: unknown, abortEarly: boolean): { issue: Issue; path: Path } {
  const context = { error: describeIssue, abortEarly };
  return mostTelling(schema.safeParse(value, context).error?.issues ?? [], []);
}

function crossesLongList(root: unknown, path: Path): boolean {
  let value = root;
  for (const step of path) {
    if (Array.isArray(value) && value.length > LONG_LIST) return true;
    value = Reflect.get(Object(value), step);
  }
  return false;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (Array.isArray(value)) return 'a list';
  return isRecord(value) ? 'an object' : String(value);
}

/** A misspelt key also makes the right one missing, so it is reported first. Of a union, the branch that got furthest. */
function mostTelling(issues: readonly Issue[], base: Path): { issue: Issue; path: Path } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...base, ...issue.path.map((step) => (typeof step === 'number' ? step : String(step)))];
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return { issue, path };
  const branches = issue.errors.map((errors) => mostTelling(errors, path));
  const progress = (branch: (typeof branches)[number]) =>
    2 * branch.path.length + (branch.issue.code === 'invalid_type' ? 0 : 1);
  return branches.reduce((best, branch) => (progress(branch) > progress(best) ? branch : best));
}

const typeNames: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
  record: 'an object',
};

function describeIssue(issue: RawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case 'unrecognized_keys':
      return unknownName('key', issue.keys[0], issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : []);
    case 'invalid_type': {
      const wanted = typeNames[issue.expected] ?? issue.expected;
      if (input === undefined) return `is missing; it must be ${wanted}`;
      if (typeof input === 'number' && !Number.isFinite(input)) return `must be a finite number, but is ${input}`;
      return `must be ${wanted}, but is ${describeValue(input)}`;
    }
    case 'too_small':
      return describeBound(issue.inclusive === false ? 'more than' : 'at least', issue.minimum, input);
    case 'too_big':
      return describeBound(issue.inclusive === false ? 'less than' : 'at most', issue.maximum, input);
    case 'invalid_value':
      return `must be ${issue.values.map((value) => JSON.stringify(value)).join(' or ')}, but is ${describeValue(input)}`;
    default:
      return undefined;
  }
}

function describeBound(relation: string, bound: number | bigint, input: unknown): string {
  if (Array.isArray(input))
    return `must have ${relation} ${bound} ${bound === 1 ? 'entry' : 'entries'}, but has ${input.length}`;
  if (typeof input === 'string') return `must have ${relation} ${bound} characters, but has ${input.length}`;
  return `must be ${relation} ${bound}, but is ${describeValue(input)}`;
}
