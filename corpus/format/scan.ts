import { quote, type Path } from './errors.js';
import { limits } from './limits.js';
import { tooDeep } from './shapes.js';

/** A fault in JSON text, and how far into the text it lies. */
export class SyntaxFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly path: Path,
  ) {
    super(message);
  }
}

/** Each nested shape is an object and a list, and a primitive's own keys go a few levels deeper. */
const deepestJson = 2 * limits.nesting + 16;

const space = /[ \t\r\n\uFEFF]*/y;
const scalar = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.])/y;
// eslint-disable-next-line no-control-regex -- JSON forbids control characters in text
const plainText = /[^"\\\u0000-\u001f]*/y;
const escape = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
const word = /[^\s,:[\]{}"]{1,30}|[^]/y;

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

/** Also skips byte-order marks, which joining files leaves between their cases. */
export function skipSpace(text: string, start: number): number {
  return endOfMatch(space, text, start);
}

/**
 * Walks one JSON value. It gives what `JSON.parse` does not: where a value ends, where a fault or a path lies, a
 * limit on depth, and an error for a key that is given twice.
 */
export class JsonScanner {
  private readonly path: (string | number)[] = [];
  /** For each open container, the keys so far; none for a list. */
  private readonly open: (Set<string> | undefined)[] = [];

  constructor(
    private readonly text: string,
    private at: number,
  ) {}

  /** Returns the offset just after the value. `visit` is told the path and offset of each value within it. */
  scan(visit?: (path: Path, offset: number) => void): number {
    for (;;) {
      const first = this.peek();
      visit?.(this.path, this.at);
      if (first === '{' || first === '[') {
        this.at++;
        if (this.peek() !== (first === '{' ? '}' : ']')) {
          this.enter(first === '{' ? new Set() : undefined);
          continue;
        }
        this.at++;
      } else if (first === '"') this.string();
      else this.scalar();
      if (!this.advance()) return this.at;
    }
  }

  private peek(): string {
    let code = this.text.charCodeAt(this.at);
    while (code === 32 || code === 10 || code === 13 || code === 9) code = this.text.charCodeAt(++this.at);
    return this.text.charAt(this.at);
  }

  private enter(keys: Set<string> | undefined): void {
    if (this.open.push(keys) > deepestJson) throw new SyntaxFault(tooDeep, this.at, this.path.slice(0, 1));
    this.path.push(keys ? this.key(keys) : 0);
  }

  /** Moves to the next value, closing the containers that end on the way. False when the outermost has ended. */
  private advance(): boolean {
    for (let step = this.path.pop(); step !== undefined; step = this.path.pop()) {
      const keys = this.open[this.open.length - 1];
      const closer = keys ? '}' : ']';
      const next = this.peek();
      if (next !== ',' && next !== closer) this.unexpected(`"," or "${closer}"`);
      const offset = this.at++;
      if (next === ',') {
        if (this.peek() === closer) throw new SyntaxFault(`JSON allows no comma before "${closer}"`, offset, this.path);
        this.path.push(keys ? this.key(keys) : Number(step) + 1);
        return true;
      }
      this.open.pop();
    }
    return false;
  }

  private key(keys: Set<string>): string {
    if (this.peek() !== '"') this.unexpected('a key in double quotes');
    const start = this.at;
    this.string();
    const written = this.text.slice(start + 1, this.at - 1);
    const key = written.includes('\\') ? String(JSON.parse(`"${written}"`)) : written;
    if (keys.has(key)) throw new SyntaxFault(`the key ${quote(key)} is given twice`, start, this.path);
    keys.add(key);
    if (this.peek() !== ':') this.unexpected('":"');
    this.at++;
    return key;
  }

  private string(): void {
    for (this.at++; ;) {
      this.at = endOfMatch(plainText, this.text, this.at);
      if (this.text[this.at] === '"') break;
      if (this.text[this.at] !== '\\') this.unexpected('the closing quote');
      const end = endOfMatch(escape, this.text, this.at);
      if (end === this.at) throw new SyntaxFault('a backslash in JSON text must be written twice', end, this.path);
      this.at = end;
    }
    this.at++;
  }

  private scalar(): void {
    const end = endOfMatch(scalar, this.text, this.at);
    if (end === this.at) this.unexpected('a value');
    this.at = end;
  }

  private unexpected(wanted: string): never {
    const found = this.text.slice(this.at, endOfMatch(word, this.text, this.at));
    let problem = `not valid JSON: expected ${wanted}, but found ${quote(found)}`;
    if (found === '') problem = `the JSON is cut short: expected ${wanted}`;
    else if (/^[-+]?(nan|inf(inity)?)$/i.test(found)) problem = `must be a finite number, but is ${found}`;
    else if (/^(\/[/*]|#)/.test(found)) problem = 'JSON allows no comments; use the key "note"';
    throw new SyntaxFault(problem, this.at, this.path);
  }
}
