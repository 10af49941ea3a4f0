import type { Vec3 } from '../math/vec3.js';
import { FileError } from './mesh.js';

/**
 * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Keywords and numbers are ASCII, so a legacy code
 * page can only garble names and comments.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeUnits(bytes);
  // Old tools pad with NUL or end with Ctrl-Z.
  let end = text.length;
  while (end > 0 && (text[end - 1] === '\0' || text[end - 1] === '\x1a')) end--;
  return text.slice(0, end);
}

function decodeUnits(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  const littleMark = a === 0xff && b === 0xfe;
  if (a === 0 && b === 0 && d !== 0) return decodeUtf32(bytes, false);
  if ((littleMark || (a !== 0 && b === 0)) && c === 0 && d === 0) return decodeUtf32(bytes, true);
  if (littleMark || (a !== 0 && b === 0 && d === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && c === 0)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('latin1').decode(a === 0xef && b === 0xbb ? bytes.subarray(3) : bytes);
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const units = new DataView(new ArrayBuffer(2 * (bytes.length >> 2)));
  for (let i = 0; i < bytes.length >> 2; i++) {
    units.setUint16(2 * i, Math.min(view.getUint32(4 * i, littleEndian), 0xfffd), true);
  }
  return new TextDecoder('utf-16le').decode(units).replace(/^\ufffd/, '');
}

const NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?$/i;

/** Products of smaller numbers underflow, which exact predicates cannot bear. Float32 has none so small. */
export const LEAST_COORDINATE = 1e-50;

/** Takes a decimal comma and Fortran's D exponent too: words are parted by spaces, so neither is ambiguous. */
export function numberOf(word: string): number | undefined {
  const value = NUMBER.test(word) ? Number(word.replace(',', '.').replace(/d/i, 'e')) : NaN;
  return Math.abs(value) < LEAST_COORDINATE ? 0 : Number.isFinite(value) ? value : undefined;
}

/** Reads text a line of words at a time, leaving out blank lines and `#` comments. */
export class LineReader {
  /** The number of the line last read, from 1. */
  line = 0;
  private position = 0;
  private readonly wholeLine = /([^\r\n]*)(?:\r?\r?\n|\r|$)/y;

  constructor(
    private readonly text: string,
    readonly file: string,
  ) {}

  /** Whether the text stops in the middle of the line last read. */
  get endsAbruptly(): boolean {
    return this.position >= this.text.length && !/[\r\n]/.test(this.text.slice(-1));
  }

  /** The words of the next line that has any. */
  next(): string[] | undefined {
    while (this.position < this.text.length) {
      const content = this.wholeLine.exec(this.text)?.[1] ?? '';
      this.position = this.wholeLine.lastIndex;
      this.line++;
      const words = withoutComment(content).trim();
      if (words !== '') return words.split(/\s+/);
    }
    return undefined;
  }

  fail(problem: string): never {
    const hint =
      this.endsAbruptly && !problem.includes('truncated') ? '; the file ends here, and may be truncated' : '';
    throw new FileError(this.file, `line ${this.line}`, problem + hint);
  }

  number(word: string): number {
    return numberOf(word) ?? this.fail(`${quote(word)} is not a finite number`);
  }

  integer(word: string, meaning: string): number {
    return /^[+-]?\d{1,15}$/.test(word) ? Number(word) : this.fail(`${quote(word)} is not ${meaning}`);
  }

  point(words: readonly string[], start: number): Vec3 {
    const count = words.length - start;
    if (count < 3) this.fail(`a vertex needs 3 coordinates parted by spaces, but this has ${count}`);
    return [this.number(words[start]), this.number(words[start + 1]), this.number(words[start + 2])];
  }
}

/** The `#` of 1.#INF and its kin, which some C libraries print, begins no comment. */
function withoutComment(line: string): string {
  const start = line.search(/(?<!1[.,])#|#(?![IQS])/i);
  return start < 0 ? line : line.slice(0, start);
}

/** A short, printable form of a word from a file. */
export function quote(word: string): string {
  return JSON.stringify(word.length > 40 ? `${word.slice(0, 40)}…` : word);
}

export const encodeLines = (lines: readonly string[]): Uint8Array => new TextEncoder().encode(`${lines.join('\n')}\n`);
