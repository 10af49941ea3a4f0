/** The words and brackets of one entity of ISO 10303-21. */
import { quote } from '../../text.js';
import { LIMITS } from './limits.js';

export type Value =
  | number
  /** `$` and `*`: not given. */
  | null
  | Value[]
  | { readonly kind: 'reference'; readonly id: number }
  | { readonly kind: 'text' | 'enumeration'; readonly text: string }
  | ({ readonly kind: 'typed' } & Part);

/** A type with its parameters. A simple entity has one, and a complex entity one for each of its types. */
export interface Part {
  readonly type: string;
  readonly values: readonly Value[];
}

const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:[ED][+-]?\d+)?/iy;
const KEYWORD = /!?[A-Z_][\w-]*/iy;
const REFERENCE = /#\d{1,15}/y;
const ENUMERATION = /\.\w+\./y;
const BINARY = /"[0-9A-F]*"/iy;
const AFTER_TEXT = /\s*(?:[,)]|\/\*|$)/y;

/** The first place from `at` that is neither blank nor in a comment; the end, if a comment is never closed. */
export function skipBlanks(source: string, at: number): number {
  for (;;) {
    while (source.charCodeAt(at) <= 32) at++;
    if (!source.startsWith('/*', at)) return at;
    const end = source.indexOf('*/', at + 2);
    if (end < 0) return source.length;
    at = end + 2;
  }
}

/**
 * The place of the apostrophe that closes the string opened at `start`, or -1. Some exporters do not double the
 * apostrophes in names, so only one before a comma or a bracket closes.
 */
export function endOfText(source: string, start: number): number {
  for (let at = source.indexOf("'", start + 1); at >= 0; at = source.indexOf("'", at + 1)) {
    AFTER_TEXT.lastIndex = at + 1;
    if (source[at + 1] === "'") at++;
    else if (AFTER_TEXT.test(source)) return at;
  }
  return -1;
}

function unescaped(text: string): string {
  const characters = (hex: string, width: number): string =>
    (hex.match(new RegExp(`.{${width}}`, 'g')) ?? [])
      .map((digits) => String.fromCodePoint(Math.min(parseInt(digits, 16), 0x10ffff)))
      .join('');
  return text.replace(
    /''|\\\\|\\X([24])\\([0-9A-F]*)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)/g,
    (match, bytes?: string, run?: string, byte?: string, shifted?: string) => {
      if (run !== undefined) return characters(run, 2 * Number(bytes));
      if (byte !== undefined) return characters(byte, 2);
      return shifted === undefined ? match[0] : String.fromCharCode(shifted.charCodeAt(0) + 128);
    },
  );
}

/** Reads what stands between an entity's `=` and its `;`. */
export class EntityParser {
  constructor(
    private readonly source: string,
    private at: number,
    private readonly fail: (problem: string) => never,
  ) {}

  parts(): Part[] {
    const isComplex = this.take('(');
    const parts = [this.part(0)];
    while (isComplex && !this.take(')')) parts.push(this.part(0));
    if (!this.take(';')) this.expected('a semicolon');
    return parts;
  }

  private part(depth: number): Part {
    const type = this.match(KEYWORD) ?? this.expected(depth === 0 ? 'the name of a type' : 'a value');
    if (!this.take('(')) this.expected(`a bracket after ${quote(type)}`);
    return { type: type.toUpperCase(), values: this.restOfList(depth + 1) };
  }

  private restOfList(depth: number): Value[] {
    if (depth > LIMITS.brackets) this.fail(`its brackets nest deeper than the limit of ${LIMITS.brackets}`);
    const values: Value[] = [];
    if (this.take(')')) return values;
    do values.push(this.value(depth));
    while (this.take(','));
    return this.take(')') ? values : this.expected('a comma or a closing bracket');
  }

  private value(depth: number): Value {
    const { source } = this;
    this.at = skipBlanks(source, this.at);
    switch (source[this.at]) {
      case '#':
        return { kind: 'reference', id: Number((this.match(REFERENCE) ?? this.expected('a reference')).slice(1)) };
      case '(':
        this.at++;
        return this.restOfList(depth + 1);
      case '$':
      case '*':
        this.at++;
        return null;
      case "'": {
        const [start, end] = [this.at, endOfText(source, this.at)];
        if (end < 0) this.fail('a string is never closed');
        this.at = end + 1;
        return { kind: 'text', text: unescaped(source.slice(start + 1, end)) };
      }
    }
    const number = this.match(NUMBER);
    if (number !== undefined) {
      const value = Number(number) || Number(number.replace(/d/i, 'e'));
      return Number.isFinite(value) ? value : this.fail(`${quote(number)} is not a finite number`);
    }
    const word = this.match(ENUMERATION) ?? this.match(BINARY);
    if (word !== undefined) return { kind: 'enumeration', text: word.slice(1, -1).toUpperCase() };
    return { kind: 'typed', ...this.part(depth) };
  }

  private take(mark: string): boolean {
    this.at = skipBlanks(this.source, this.at);
    if (this.source[this.at] !== mark) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.at = skipBlanks(this.source, this.at));
    if (!pattern.test(this.source)) return undefined;
    return this.source.slice(start, (this.at = pattern.lastIndex));
  }

  private expected(what: string): never {
    const found = this.source.slice(this.at, this.at + 20);
    return this.fail(`${what} should come where it has ${quote(found.slice(0, found.indexOf(';') + 1 || undefined))}`);
  }
}
