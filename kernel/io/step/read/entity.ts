import { InputError, RefusalError } from '../../../math/errors.js';
import { FileError } from '../../mesh.js';
import type { Part, Value } from './syntax.js';

interface Population {
  find(id: number): Entity | undefined;
  fail(id: number, problem: string): never;
}

/** An entity of a file. Whatever is wrong with it is reported under its number. */
export class Entity {
  constructor(
    readonly id: number,
    private readonly parts: readonly Part[],
    readonly population: Population,
  ) {}

  get types(): string[] {
    return this.parts.map(({ type }) => type);
  }

  /** For messages. */
  get type(): string {
    return this.parts.length === 1 ? this.parts[0].type : `(${this.types.join(' ')})`;
  }

  is(...types: readonly string[]): boolean {
    return this.parts.some(({ type }) => types.includes(type));
  }

  /**
   * The attributes that a type declares. A complex entity lists them under that type's name, and a simple one after the
   * `inherited` attributes of the type's supertypes; most have only a name before them.
   */
  attributes(type: string, inherited = 1): Attribute[] {
    const part = this.parts.length === 1 ? this.parts[0] : this.parts.find((each) => each.type === type);
    if (!part) this.fail(`is ${this.type}, where ${type} is needed`);
    const first = this.parts.length === 1 ? inherited : 0;
    // More than any type has, so that a missing attribute is reported like one that is not given.
    const count = Math.max(part.values.length - first, MOST_ATTRIBUTES);
    const attributes: Attribute[] = [];
    for (let i = first; i < first + count; i++) attributes.push(new Attribute(this, part.values[i] ?? null, i));
    return attributes;
  }

  fail(problem: string): never {
    return this.population.fail(this.id, problem);
  }

  unsupported(what: string): never {
    return this.fail(`is ${this.type}, which is not ${what} that can be read`);
  }

  /** What the kernel finds wrong with the data while `make` runs becomes a fault of this entity. */
  blamedFor<Result>(make: () => Result): Result {
    try {
      return make();
    } catch (error) {
      const isOurs = error instanceof RefusalError || (error instanceof InputError && !(error instanceof FileError));
      if (isOurs) this.fail(`${this.type}: ${error.message}`);
      throw error;
    }
  }
}

const MOST_ATTRIBUTES = 7;

/** A parameter of an entity, or an item of a list in one, to be taken as the kind of value that the schema asks for. */
export class Attribute {
  constructor(
    private readonly owner: Entity,
    private readonly value: Value,
    private readonly index: number,
  ) {}

  get isGiven(): boolean {
    return this.value !== null;
  }

  get isText(): boolean {
    return this.tagged?.kind === 'text';
  }

  get isReference(): boolean {
    return this.tagged?.kind === 'reference';
  }

  /** Also one within a type, such as LENGTH_MEASURE(25.4). */
  number(): number {
    const { tagged } = this;
    const value = tagged?.kind === 'typed' ? tagged.values[0] : this.value;
    return typeof value === 'number' ? value : this.expected('a number');
  }

  numbers(): number[] {
    return this.list().map((item) => item.number());
  }

  list(): Attribute[] {
    const { owner, value, index } = this;
    return Array.isArray(value) ? value.map((item) => new Attribute(owner, item, index)) : this.expected('a list');
  }

  /** Names are for show, so one that is missing is empty. */
  text(): string {
    const { tagged } = this;
    return tagged?.kind === 'text' ? tagged.text : '';
  }

  enumeration(): string {
    const { tagged } = this;
    return tagged?.kind === 'enumeration' ? tagged.text : this.expected('a word between dots');
  }

  boolean(): boolean {
    const word = this.enumeration();
    return word === 'T' || word === 'TRUE' || (word !== 'F' && word !== 'FALSE' && this.expected('.T. or .F.'));
  }

  /** @param types those of which it must have one; any, if there are none */
  entity(...types: readonly string[]): Entity {
    const { tagged, owner } = this;
    if (tagged?.kind !== 'reference') return this.expected('a reference to an entity');
    const entity = owner.population.find(tagged.id) ?? owner.fail(`refers to #${tagged.id}, which is not in the file`);
    if (types.length > 0 && !entity.is(...types))
      owner.fail(`refers to #${entity.id}, which is ${entity.type}, where ${types.join(' or ')} is needed`);
    return entity;
  }

  entities(...types: readonly string[]): Entity[] {
    return this.list().map((item) => item.entity(...types));
  }

  private get tagged(): Exclude<Value, number | null | Value[]> | undefined {
    const { value } = this;
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
  }

  private expected(what: string): never {
    return this.owner.fail(`${this.owner.type} needs ${what} in its parameter ${this.index + 1}`);
  }
}
