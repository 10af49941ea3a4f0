import { createHash } from 'node:crypto';
import { CaseError, quote, unknownName } from './errors.js';
import { caseKinds } from './kinds.js';
import { partHash } from './part-text.js';
import { describeValue, isRecord } from './validate.js';
import type { ValueOf } from './variant.js';

type AnyKind = (typeof caseKinds)[number];
export type KindName = AnyKind['name'];
export type CaseOfKind<Name extends KindName> = ValueOf<Extract<AnyKind, { name: Name }>>;
export type Case = ValueOf<AnyKind>;

/** Checks a value in full, and returns it as a case. Throws a `CaseError` that names the path and the cause. */
export function parseCase(value: unknown): Case {
  if (!isRecord(value)) throw new CaseError(`a case must be an object, but this is ${describeValue(value)}`);
  const [kind, second] = caseKinds.filter(({ key }) => key in value);
  if (second) throw new CaseError(`a case cannot have both ${quote(kind.key)} and ${quote(second.key)}`, [second.key]);
  if (kind) return kind.parse(value);
  const known = new Set(caseKinds.flatMap(({ keys }) => keys));
  const stray = Object.keys(value).find((key) => !known.has(key));
  if (stray === 'type') throw new CaseError('this is a shape, not a case: write { "name": …, "model": the shape }');
  if (stray !== undefined) throw new CaseError(unknownName('key', stray, known), [stray]);
  throw new CaseError(`a case needs one of the keys ${caseKinds.map(({ key }) => quote(key)).join(', ')}`);
}

export function kindOf(subject: Case): KindName {
  const kind = caseKinds.find(({ key }) => key in subject);
  if (!kind) throw new CaseError(`the case ${quote(subject.name)} is of no known kind`);
  return kind.name;
}

export function isKind<Name extends KindName>(subject: Case, name: Name): subject is CaseOfKind<Name> {
  return kindOf(subject) === name;
}

/** Sixteen hexadecimal digits that depend on all of a case's content, and not on the order of its keys. */
export function caseId(subject: Case): string {
  return createHash('sha256')
    .update(writeJson(subject, { sortKeys: true, parts: new Map() }))
    .digest('hex')
    .slice(0, 16);
}

/** A case on one line. Unlike `JSON.stringify`, this is safe at any depth. */
export function stringifyCase(subject: Case): string {
  return writeJson(subject, {});
}

/** A case on one line, with `sha256` in the place of each STEP part's `text`; and those texts, by that hash. */
export function separateParts(subject: Case): { body: string; parts: Map<string, string> } {
  const parts = new Map<string, string>();
  return { body: writeJson(subject, { parts }), parts };
}

function withPartHashed(record: Record<string, unknown>, parts?: Map<string, string>): Record<string, unknown> {
  if (!parts || record.type !== 'step' || typeof record.text !== 'string') return record;
  const sha256 = partHash(record.text);
  parts.set(sha256, record.text);
  return { ...record, text: undefined, sha256 };
}

function writeJson(root: object, { sortKeys, parts }: { sortKeys?: boolean; parts?: Map<string, string> }): string {
  let text = '';
  // Strings are finished text; objects are yet to be written.
  const pending: (string | object)[] = [root];
  const entry = (value: unknown) => (typeof value === 'object' && value !== null ? value : JSON.stringify(value));
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === 'string') text += next;
    else if (Array.isArray(next)) {
      if (next.every((item) => typeof item === 'number')) text += JSON.stringify(next);
      else {
        text += '[';
        pending.push(']');
        for (let i = next.length - 1; i >= 0; i--) pending.push(entry(next[i]), i > 0 ? ',' : '');
      }
    } else {
      const record = withPartHashed(next as Record<string, unknown>, parts);
      const keys = Object.keys(record).filter((key) => record[key] !== undefined);
      if (sortKeys) keys.sort();
      text += '{';
      pending.push('}');
      for (let i = keys.length - 1; i >= 0; i--) {
        pending.push(entry(record[keys[i]]), `${i > 0 ? ',' : ''}${JSON.stringify(keys[i])}:`);
      }
    }
  }
  return text;
}
