import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { parseCase, type Case } from './case.js';
import { CaseError, type Path } from './errors.js';
import { limits } from './limits.js';
import { JsonScanner, skipSpace, SyntaxFault } from './scan.js';
import { Tally } from './tally.js';

export interface LocatedCase {
  case: Case;
  /** The line on which the case begins, from 1. */
  line: number;
}

/** The cases of a JSON or JSON Lines file. `file` shapes are left as they are, with paths relative to this file. */
export function readCaseFile(file: string): Case[] {
  return readLocatedCases(file).map((located) => located.case);
}

export function readLocatedCases(file: string): LocatedCase[] {
  return parseCaseText(readBytes(file), file);
}

/** As `readLocatedCases`, for content that is already in memory. `file` is only used in messages. */
export function parseCaseText(content: string | Uint8Array, file?: string): LocatedCase[] {
  if (content.length > limits.fileBytes) throw fileTooLarge(file);
  const text = (typeof content === 'string' ? content : decode(content, file)).replace(/\r\n?/g, '\n');
  const lineAt = lineCounter(text);
  const cases: LocatedCase[] = [];
  for (let start = skipSpace(text, 0); start < text.length;) {
    const { end, entries } = scanEntry(text, start, file);
    const value: unknown = JSON.parse(text.slice(start, end));
    const values: unknown[] = Array.isArray(value) ? value : [value];
    values.forEach((entry, index) => {
      const offset = entries[index] ?? start;
      try {
        cases.push({ case: parseCase(entry), line: lineAt(offset) });
      } catch (error) {
        if (!(error instanceof CaseError)) throw error;
        const line = lineAt(offsetOfPath(text, offset, error.path));
        throw new CaseError(error.problem, Array.isArray(value) ? [index, ...error.path] : error.path, { file, line });
      }
    });
    start = skipSpace(text, end);
  }
  if (cases.length === 0) throw new CaseError('the file holds no cases', [], { file });
  return cases;
}

/** The one JSON value of another kind of file, as `parse` makes it. Faults are placed as those of a case file are. */
export function readJsonFile<T>(file: string, parse: (value: unknown) => T): T {
  const text = decode(readBytes(file), file).replace(/\r\n?/g, '\n');
  const start = skipSpace(text, 0);
  const { end } = scanEntry(text, start, file);
  const placeOf = (offset: number) => ({ file, line: lineCounter(text)(offset) });
  const after = skipSpace(text, end);
  if (after < text.length) throw new CaseError('there is more after the value', [], placeOf(after));
  try {
    return parse(JSON.parse(text.slice(start, end)));
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
    throw new CaseError(error.problem, error.path, placeOf(offsetOfPath(text, start, error.path)));
  }
}

/** Finds the end of a case or a list of cases, and where each entry of such a list begins. */
function scanEntry(text: string, start: number, file?: string): { end: number; entries: number[] } {
  const entries: number[] = [];
  const isList = text[start] === '[';
  const tally = new Tally(text, Number(isList));
  const visit = (path: Path, offset: number): void => {
    if (isList && path.length === 1) entries.push(offset);
    tally.count(path, offset);
  };
  try {
    return { end: new JsonScanner(text, start).scan(visit), entries };
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    // In JSON Lines, a line that is cut short only shows on a later one, but is the one to blame.
    const lineEnd = text.indexOf('\n', start);
    const cutLine = lineEnd >= 0 && error.offset > lineEnd && text[start] === '{' && text[lineEnd + 1] === '{';
    if (cutLine) return scanEntry(text.slice(0, lineEnd), start, file);
    const offset = Math.min(error.offset, text.trimEnd().length);
    throw new CaseError(error.message, error.path, { file, line: lineCounter(text)(offset) });
  }
}

/** Where the value at a path begins, or else the deepest of its parents that is there. */
function offsetOfPath(text: string, start: number, wanted: Path): number {
  let found = start;
  let matched = 0;
  let left = false;
  new JsonScanner(text, start).scan((path, offset) => {
    left ||= path.length > 0 && path.length <= matched;
    if (!left && path.length === matched + 1 && path[matched] === wanted[matched])
      [found, matched] = [offset, matched + 1];
  });
  return found;
}

/** Gives the line of each offset, which must not decrease from call to call. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let nextBreak = text.indexOf('\n');
  return (offset) => {
    for (; nextBreak >= 0 && nextBreak < offset; line++) nextBreak = text.indexOf('\n', nextBreak + 1);
    return line;
  };
}

/** JSON begins with an ASCII character, so UTF-16 shows by a zero byte even without a byte-order mark. */
function decode(content: Uint8Array, file?: string): string {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (littleEndian || bigEndian) {
    if (bytes.length % 2 === 1) throw new CaseError('the UTF-16 text is cut short', [], { file });
    const text = (littleEndian ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
    if (!text.includes('\0')) return text;
  } else if (isUtf8(bytes) && !bytes.includes(0)) return bytes.toString('utf8');
  const lossy = bytes.toString('utf8');
  const line = lineCounter(lossy)(lossy.indexOf('\uFFFD'));
  throw new CaseError('the file is not UTF-8 or UTF-16 text; save it as UTF-8', [], { file, line });
}

export function fileTooLarge(file?: string): CaseError {
  return new CaseError(`the file is over the limit of ${limits.fileBytes / 2 ** 20} MiB; split it`, [], { file });
}

const systemProblems: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a case file',
  EACCES: 'there is no permission to read the file',
};

/** A pipe without an end meets the limit too. */
function readBytes(file: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    if (stats.size > limits.fileBytes) throw fileTooLarge(file);
    if (stats.isFile()) return readFileSync(descriptor);
    // Only the part that is filled takes memory.
    const room = Buffer.allocUnsafe(limits.fileBytes + 1);
    for (let filled = 0; filled < room.length;) {
      const size = readSync(descriptor, room, filled, room.length - filled, null);
      if (size === 0) return room.subarray(0, filled);
      filled += size;
    }
    throw fileTooLarge(file);
  } catch (error) {
    if (!(error instanceof Error && 'code' in error)) throw error;
    throw new CaseError(systemProblems[String(error.code)] ?? `cannot read the file: ${error.message}`, [], { file });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
