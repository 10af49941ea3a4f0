import { CaseError, quote } from '../../../corpus/format/index.js';

export type Value = number | string | boolean | undefined | Value[];

/** One statement of a flattened model, such as `#cube(size = [1, 1, 1], center = false);`. */
export interface Call {
  readonly name: string;
  readonly line: number;
  /** Any of `!`, `#`, `%` and `*`. */
  readonly modifiers: string;
  /** By name, or by position from "0". */
  readonly values: ReadonlyMap<string, Value>;
  readonly children: readonly Call[];
}

/** Statements and lists may lie this deep in one another. */
export const MOST_NESTING = 1_000;

const SPACE = /\s+|\/\/[^\r\n]*|\/\*[^]*?\*\//y;
const TOKEN = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|-?[$a-z_]\w*|"[^"\\]*(?:\\[^][^"\\]*){0,10000}"|[^]/iy;
const CONSTANTS = new Map<string, Value>(
  Object.entries({
    true: true,
    false: false,
    undef: undefined,
    inf: Infinity,
    '-inf': -Infinity,
    nan: NaN,
    '-nan': NaN,
  }),
);

const NOT_FLAT = 'a .csg file holds only calls with plain values, so give a program the name .scad';

/** Throws a `CaseError` with the line. */
export function parseCsg(text: string, file: string): Call[] {
  return new Parser(text, file).statements('', 0);
}

class Parser {
  private position = 0;
  private line = 1;
  /** The next token; empty at the end. */
  private token = '';

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.take();
  }

  statements(end: string, depth: number): Call[] {
    const calls: Call[] = [];
    while (!this.accept(end)) if (!this.accept(';')) calls.push(this.statement(depth));
    return calls;
  }

  private statement(depth: number): Call {
    this.requireShallow(depth);
    let modifiers = '';
    while (/^[!#%*]$/.test(this.token)) modifiers += this.take();
    const { line } = this;
    const name = this.token === '{' ? 'group' : this.name();
    const values = new Map<string, Value>();
    if (this.token !== '{' || name !== 'group') {
      this.expect('(');
      this.list(')', () => {
        const isNamed = /^[$a-z_]/i.test(this.token) && !CONSTANTS.has(this.token.toLowerCase());
        const key = isNamed ? this.name() : String(values.size);
        if (isNamed) this.expect('=');
        values.set(key, this.value(depth));
      });
    }
    const children = this.accept(';')
      ? []
      : this.accept('{')
        ? this.statements('}', depth + 1)
        : [this.statement(depth + 1)];
    return { name, line, modifiers, values, children };
  }

  private name(): string {
    return /^[$a-z_]/i.test(this.token) ? this.take().toLowerCase() : this.unexpected('a name');
  }

  private value(depth: number): Value {
    this.requireShallow(depth);
    const { token } = this;
    if (this.accept('[')) {
      const items: Value[] = [];
      this.list(']', () => items.push(this.value(depth + 1)));
      return items;
    }
    if (CONSTANTS.has(token.toLowerCase())) return CONSTANTS.get(this.take().toLowerCase());
    if (/^"[^]*"$/.test(token))
      return this.take()
        .slice(1, -1)
        .replace(/\\(["\\])/g, '$1');
    return /^[+-]?\.?\d/.test(token) ? Number(this.take()) : this.unexpected('a value');
  }

  private list(end: string, item: () => void): void {
    while (!this.accept(end)) {
      item();
      if (this.token !== end) this.expect(',');
    }
  }

  private accept(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.unexpected(`"${token}"`);
  }

  private take(): string {
    const taken = this.token;
    this.countLines(taken);
    for (let space = this.match(SPACE); space !== ''; space = this.match(SPACE)) this.countLines(space);
    this.token = this.match(TOKEN);
    return taken;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.position += found.length;
    return found;
  }

  private countLines(text: string): void {
    this.line += text.match(/\r?\r?\n|\r/g)?.length ?? 0;
  }

  private requireShallow(depth: number): void {
    if (depth > MOST_NESTING) this.fail(`nesting is over the limit of ${MOST_NESTING}`);
  }

  private unexpected(wanted: string): never {
    if (this.token === '') this.fail(`the file is truncated: it ends where ${wanted} should follow`);
    return this.fail(`expected ${wanted}, but found ${quote(this.token)}; ${NOT_FLAT}`);
  }

  private fail(problem: string): never {
    throw new CaseError(problem, [], { file: this.file, line: this.line });
  }
}
