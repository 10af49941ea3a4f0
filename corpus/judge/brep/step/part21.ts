/** The exchange structure of ISO 10303-21. An instance is parsed when it is first asked for. */

/** A string is dropped, as names mean nothing here. An enumeration is its word, and a typed value its content. */
export type Value = number | string | Entity | undefined | Value[];

/** The text is not what ISO 10303 allows, or holds what the judge does not know. */
export class StepError extends Error {
  override name = 'StepError';

  constructor(
    message: string,
    readonly unsupported = false,
  ) {
    super(message);
  }
}

const deepestList = 32;
const stringOrComment = /'[^']*'|\/\*[^]*?(?:\*\/|$)/g;
const instanceHead = /^\s*#(\d+)\s*=\s*([A-Z_0-9]*)/;
const token = /[(),]|[^\s(),]+/g;

export class StepFile {
  /** In the order of the file. */
  private readonly entities = new Map<number, Entity>();

  constructor(text: string) {
    const bare = text.replace(stringOrComment, (found) => (found[0] === "'" ? '$' : ' ')).toUpperCase();
    if (!/^\s*ISO-10303-21\s*;/.test(bare)) throw new StepError('it does not begin with ISO-10303-21');
    // Some writers break their lines anywhere, even within a number.
    for (const statement of bare.replace(/[\r\n]/g, '').split(';')) {
      const head = instanceHead.exec(statement);
      if (!head) continue;
      const id = Number(head[1]);
      this.entities.set(id, new Entity(this, id, head[2], statement.slice(head[0].length - head[2].length)));
    }
  }

  get(id: number, user: Entity): Entity {
    return this.entities.get(id) ?? user.fail(`refers to #${id}, which is missing`);
  }

  all(...types: string[]): Entity[] {
    return [...this.entities.values()].filter((entity) => types.some((type) => entity.is(type)));
  }
}

export class Entity {
  private parsed: Map<string, Value[]> | undefined = undefined;

  /** `type` is empty for a complex instance. */
  constructor(
    private readonly file: StepFile,
    readonly id: number,
    readonly type: string,
    private readonly source: string,
  ) {}

  is(type: string): boolean {
    return this.type === '' ? this.source.includes(type) && this.records.has(type) : this.type === type;
  }

  /** The attributes of a simple instance, or those that one type adds to a complex one. */
  fields(type = this.type): Fields {
    return new Fields(this, this.records.get(this.type || type) ?? this.fail(`is no ${type || 'simple instance'}`));
  }

  fail(problem: string): never {
    throw new StepError(`#${this.id} ${problem}`);
  }

  unknown(role: string): never {
    throw new StepError(`#${this.id} is a ${[...this.records.keys()].join(' ')}, which is no known ${role}`, true);
  }

  private get records(): Map<string, Value[]> {
    return (this.parsed ??= this.parse());
  }

  private parse(): Map<string, Value[]> {
    const tokens = this.source.match(token) ?? [];
    let at = this.type === '' ? 1 : 0;
    const list = (depth: number): Value[] => {
      if (tokens[at++] !== '(' || depth > deepestList) this.fail('is malformed');
      const values: Value[] = [];
      while (tokens[at] !== ')') {
        const word = tokens.at(at) ?? this.fail('ends too soon');
        if (word === '(') values.push(list(depth + 1));
        else if (tokens[++at] === '(' && word !== ',') values.push(list(depth + 1)[0]);
        else if (word !== ',') values.push(this.valueOf(word));
      }
      at++;
      return values;
    };
    const records = new Map<string, Value[]>();
    while (at < tokens.length && tokens[at] !== ')') records.set(tokens[at++], list(0));
    return records;
  }

  private valueOf(word: string): Value {
    if (word[0] === '#') return this.file.get(Number(word.slice(1)), this);
    if (/^\.[A-Z]/.test(word)) return word.slice(1, -1);
    return Number.isFinite(Number(word)) ? Number(word) : undefined;
  }
}

/** Attributes, or the items of a list, by their place. Each is checked as it is taken. */
export class Fields {
  constructor(
    private readonly owner: Entity,
    readonly values: readonly Value[],
  ) {}

  number(at: number): number {
    const value = this.values.at(at);
    return typeof value === 'number' ? value : this.lacks('a number');
  }

  entity(at: number): Entity {
    return this.optional(at) ?? this.lacks('a reference');
  }

  optional(at: number): Entity | undefined {
    const value = this.values.at(at);
    return value instanceof Entity ? value : undefined;
  }

  flag(at: number): boolean {
    return this.values.at(at) !== 'F';
  }

  list(at: number): Fields {
    const value = this.values.at(at);
    return Array.isArray(value) ? new Fields(this.owner, value) : this.lacks('a list');
  }

  numbers(at: number): number[] {
    return this.each(at, (list, i) => list.number(i));
  }

  entities(at: number): Entity[] {
    return this.each(at, (list, i) => list.entity(i));
  }

  each<T>(at: number, take: (list: Fields, index: number) => T): T[] {
    const list = this.list(at);
    return list.values.map((_, index) => take(list, index));
  }

  private lacks(what: string): never {
    return this.owner.fail(`lacks ${what} where one belongs`);
  }
}
