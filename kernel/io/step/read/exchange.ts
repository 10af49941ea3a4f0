/** The exchange structure of ISO 10303-21. One pass finds the entities, and each is parsed when it is first asked for. */
import { FileError } from '../../mesh.js';
import { quote } from '../../text.js';
import { Entity } from './entity.js';
import { LIMITS } from './limits.js';
import { endOfText, EntityParser, skipBlanks } from './syntax.js';

const OPENING = /ISO-10303-21\b/iy;
const INSTANCE = /#(\d{1,15})/y;
const WORD = /[A-Z_][\w-]*/iy;
const MARK = /[;'=]|\/\*/g;
const LINE_BREAKS = /[\r\n]+/g;

function isStep(text: string): boolean {
  OPENING.lastIndex = skipBlanks(text, 0);
  return OPENING.test(text);
}

export class Exchange {
  /** Line breaks mean nothing, even within a word. */
  private readonly source: string;
  /** Where each entity's content starts. */
  private readonly starts = new Map<number, number>();
  /** Complex entities are listed under ''. */
  private readonly idsByType = new Map<string, number[]>();
  private readonly parsed = new Map<number, Entity>();

  constructor(
    private readonly text: string,
    readonly file: string,
  ) {
    if (!isStep(text)) throw new FileError(file, undefined, 'is not a STEP file: it does not begin with ISO-10303-21;');
    this.source = text.replace(LINE_BREAKS, '');
    this.index();
  }

  find(id: number): Entity | undefined {
    let entity = this.parsed.get(id);
    const start = this.starts.get(id);
    if (entity || start === undefined) return entity;
    const parts = new EntityParser(this.source, start, (problem) => this.fail(id, problem)).parts();
    this.parsed.set(id, (entity = new Entity(id, parts, this)));
    return entity;
  }

  /** The entities that have one of these types, in the order of the file. */
  all(...types: readonly string[]): Entity[] {
    const startOf = (id: number): number => this.starts.get(id) ?? 0;
    return ['', ...types]
      .flatMap((type) => this.idsByType.get(type) ?? [])
      .sort((a, b) => startOf(a) - startOf(b))
      .flatMap((id) => this.find(id) ?? [])
      .filter((entity) => entity.is(...types));
  }

  fail(id: number, problem: string): never {
    throw new FileError(this.file, `#${id}`, problem);
  }

  private index(): void {
    const { source } = this;
    let inData = false;
    let hasData = false;
    for (let at = skipBlanks(source, 0); at < source.length; at = skipBlanks(source, at)) {
      INSTANCE.lastIndex = at;
      const instance: RegExpExecArray | null = inData ? INSTANCE.exec(source) : null;
      const sign = instance ? skipBlanks(source, INSTANCE.lastIndex) : at;
      if (instance && source[sign] === '=') {
        const [id, start] = [Number(instance[1]), skipBlanks(source, sign + 1)];
        this.add(id, start);
        at = this.afterStatement(start, id);
        continue;
      }
      const word = this.wordAt(at);
      if (word === 'END-ISO-10303-21' && !inData) break;
      const end = this.afterStatement(at);
      if (inData && word !== 'ENDSEC')
        this.failAt(at, `an entity such as #1=… should come where it has ${quote(source.slice(at, at + 20))}`);
      inData = word === 'DATA';
      hasData ||= inData;
      at = end;
    }
    if (inData) this.failAt(source.length, 'the file is truncated: its DATA section has no end');
    if (!hasData) throw new FileError(this.file, undefined, 'has no DATA section, and may be truncated');
  }

  private add(id: number, start: number): void {
    if (this.starts.has(id)) this.fail(id, 'is defined twice');
    if (this.starts.size === LIMITS.entities) this.fail(id, `is past the limit of ${LIMITS.entities} entities`);
    this.starts.set(id, start);
    const type = this.wordAt(start);
    const ids = this.idsByType.get(type);
    if (ids) ids.push(id);
    else this.idsByType.set(type, [id]);
  }

  private wordAt(at: number): string {
    WORD.lastIndex = at;
    return WORD.exec(this.source)?.[0].toUpperCase() ?? '';
  }

  private afterStatement(start: number, id?: number): number {
    const { source } = this;
    const fail = (problem: string): never => (id === undefined ? this.failAt(start, problem) : this.fail(id, problem));
    for (let at = start; ;) {
      MARK.lastIndex = at;
      if (!MARK.test(source)) fail('the file is truncated: it ends before the semicolon');
      at = MARK.lastIndex;
      const mark = source[at - 1];
      if (mark === ';') return at;
      if (mark === '=' && id !== undefined) fail('runs into the next entity: a semicolon or an apostrophe is missing');
      if (mark === '*') at = skipBlanks(source, at - 2);
      if (mark === "'") at = endOfText(source, at - 1) + 1 || fail('the file is truncated: it ends within a string');
    }
  }

  private failAt(position: number, problem: string): never {
    const { text } = this;
    let line = 1;
    for (let at = 0, passed = 0; at < text.length && passed <= position; at++) {
      if (text[at] !== '\n' && text[at] !== '\r') passed++;
      else if (at + 1 < text.length && (text[at] === '\n' || text[at + 1] !== '\n')) line++;
    }
    throw new FileError(this.file, `line ${line}`, problem);
  }
}
