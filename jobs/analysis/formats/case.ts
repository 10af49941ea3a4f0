import { stringifyCase, type Case } from '../../../corpus/format/index.js';

const WIDTH = 120;
/** No one reads a case of more characters than this, and it may be nested deeper than the stack. */
const MOST_LAID_OUT = 20_000;

const entriesOf = (value: object): [label: string, part: unknown][] =>
  Object.entries(value).map(([key, part]) => [Array.isArray(value) ? '' : `${JSON.stringify(key)}: `, part]);

/** JSON with spaces, on one line. */
export function inlineJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const parts = entriesOf(value).map(([label, part]) => label + inlineJson(part));
  return Array.isArray(value) ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
}

function layOut(value: unknown, indent: string, room: number): string {
  const inline = inlineJson(value);
  if (inline.length < room || typeof value !== 'object' || value === null) return inline;
  const inner = `${indent}  `;
  const lines = entriesOf(value).map(
    ([label, part]) => inner + label + layOut(part, inner, WIDTH - (inner + label).length),
  );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

/** A case file for people to read: each part stands on one line if it fits. */
export function formatCase(subject: Case): string {
  const text = stringifyCase(subject);
  return `${text.length > MOST_LAID_OUT ? text : layOut(JSON.parse(text), '', 0)}\n`;
}
