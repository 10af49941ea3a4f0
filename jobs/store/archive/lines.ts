import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { describeError, errorCode, UsageError } from '../../errors.js';

/** Well above the longest that an export writes, which is one large mesh. */
export const LINE_LIMIT_BYTES = 256 * 2 ** 20;
const CHUNK_BYTES = 2 ** 20;
const NOT_TEXT = 'it is not UTF-8 or UTF-16 text, so not an archive of runs';
const [LF, CR] = [10, 13];

/** The first bytes of a stream, which are left in it. */
function peek(stream: Readable): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    stream.once('error', reject).once('readable', () => {
      const start: Buffer | null = stream.read();
      if (start) stream.unshift(start);
      resolve(start ?? Buffer.alloc(0));
    });
  });
}

/** JSON begins with an ASCII character, so UTF-16 shows by a zero byte even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

/** The file's content as UTF-8, which is not yet known to be well formed. */
async function* utf8Of(file: string): AsyncGenerator<Buffer> {
  const raw = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  try {
    const [first, second] = await peek(raw);
    if (first === undefined) return;
    // Errors of either stream reach the loop below through the second.
    const bytes =
      first === 0x1f && second === 0x8b
        ? pipeline(raw, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined)
        : raw;
    let decoder: TextDecoder | undefined;
    for await (const chunk of bytes) {
      decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
      yield decoder.encoding === 'utf-8' ? chunk : Buffer.from(decoder.decode(chunk, { stream: true }));
    }
  } catch (error) {
    const known: Record<string, string> = {
      ENOENT: 'there is no such file',
      Z_BUF_ERROR: 'the file is cut short',
      ERR_ENCODING_INVALID_ENCODED_DATA: NOT_TEXT,
    };
    throw new UsageError(`${file}: ${known[errorCode(error) ?? ''] ?? describeError(error)}`);
  } finally {
    raw.destroy();
  }
}

/** A chunk cut at each LF, CRLF or CR. */
function* piecesOf(chunk: Buffer): Generator<{ bytes: Buffer; endsLine: boolean }> {
  const next = (byte: number, from: number): number => {
    const found = chunk.indexOf(byte, from);
    return found < 0 ? chunk.length : found;
  };
  for (let [start, lf, cr] = [0, -1, -1]; start < chunk.length;) {
    if (lf < start) lf = next(LF, start);
    if (cr < start) cr = next(CR, start);
    const end = Math.min(lf, cr);
    yield { bytes: chunk.subarray(start, end), endsLine: end < chunk.length };
    start = end + (lf === cr + 1 ? 2 : 1);
  }
}

/** Lines stay bytes until they are whole, so one over the limit costs no decoding and none of the heap. */
async function* rawLinesOf(file: string, limitBytes: number): AsyncGenerator<{ line: Buffer; number: number }> {
  const held: Buffer[] = [];
  let [size, number, afterReturn] = [0, 1, false];
  for await (const chunk of utf8Of(file)) {
    for (const { bytes, endsLine } of piecesOf(chunk.subarray(Number(afterReturn && chunk[0] === LF)))) {
      held.push(bytes);
      if ((size += bytes.length) > limitBytes)
        throw new UsageError(`${file}:${number}: the line is over ${limitBytes >> 20} MiB`);
      if (!endsLine) continue;
      yield { line: Buffer.concat(held.splice(0)), number: number++ };
      size = 0;
    }
    afterReturn = chunk.at(-1) === CR;
  }
  yield { line: Buffer.concat(held), number };
}

/** The lines of a text file that are not blank, whatever its compression, encoding and line endings. */
export async function* linesOf(
  file: string,
  limitBytes = LINE_LIMIT_BYTES,
): AsyncGenerator<{ text: string; number: number }> {
  for await (const { line, number } of rawLinesOf(file, limitBytes)) {
    if (!isUtf8(line)) throw new UsageError(`${file}:${number}: ${NOT_TEXT}`);
    // This also drops a byte-order mark.
    const text = line.toString().trim();
    if (text !== '') yield { text, number };
  }
}
