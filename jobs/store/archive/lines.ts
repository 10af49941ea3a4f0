import { createReadStream } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { describeError, errorCode, UsageError } from '../../errors.js';

/** Well above the longest that an export writes, which is one large mesh. */
export const LINE_LIMIT = 256 * 2 ** 20;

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

async function* textOf(file: string): AsyncGenerator<string> {
  const raw = createReadStream(file);
  try {
    const [first, second] = await peek(raw);
    if (first === undefined) return;
    // Errors of either stream reach the loop below through the second.
    const bytes = first === 0x1f && second === 0x8b ? pipeline(raw, createGunzip(), () => undefined) : raw;
    let decoder: TextDecoder | undefined;
    for await (const chunk of bytes) {
      decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    const known: Record<string, string> = {
      ENOENT: 'there is no such file',
      Z_BUF_ERROR: 'the file is cut short',
      ERR_ENCODING_INVALID_ENCODED_DATA: 'it is not UTF-8 or UTF-16 text, so not an archive of runs',
    };
    throw new UsageError(`${file}: ${known[errorCode(error) ?? ''] ?? describeError(error)}`);
  } finally {
    raw.destroy();
  }
}

/** The lines of a text file that are not blank, whatever its compression, encoding and line endings. */
export async function* linesOf(file: string): AsyncGenerator<{ text: string; number: number }> {
  let [text, number, afterReturn] = ['', 1, false];
  for await (const chunk of textOf(file)) {
    const [first, ...rest] = chunk.slice(afterReturn && chunk[0] === '\n' ? 1 : 0).split(/\r\n?|\n/);
    afterReturn = chunk.endsWith('\r');
    text += first;
    if (text.length > LINE_LIMIT) throw new UsageError(`${file}:${number}: the line is over ${LINE_LIMIT >> 20} MiB`);
    for (const next of rest) {
      if (text.trim() !== '') yield { text, number };
      [text, number] = [next, number + 1];
    }
  }
  if (text.trim() !== '') yield { text, number };
}
