import { unzipSync, ZipPassThrough } from 'fflate';
import { FileError, MAX_FILE_BYTES } from '../mesh.js';
import { decodeText } from '../text.js';

const DIRECTORY_ENTRY = 0x02014b50;

/** Each part that is read costs a pass over the whole directory. */
const MOST_ENTRIES = 5_000;

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 8;

/** Part names are compared without regard to case, escapes or the kind of slash. */
export function partName(path: string): string {
  const unescaped = path.replace(/(%[0-9a-f]{2})+/gi, (escapes) =>
    new TextDecoder().decode(Uint8Array.from(escapes.slice(1).split('%'), (digits) => parseInt(digits, 16))),
  );
  return unescaped
    .replaceAll('\\', '/')
    .replace(/^\.?\/+/, '')
    .toLowerCase();
}

/** A zip whose parts are expanded only when they are asked for, and together to no more than a file's limit. */
export class ZipPackage {
  private readonly entries = new Map<string, { name: string; size: number }>();
  private readonly checksums = new Set<number>();
  private expanded = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly file: string,
  ) {
    if (!isZip(bytes)) throw new FileError(file, undefined, 'is not a 3MF file: it is not a zip');
    let count = 0;
    this.unzip(({ name, size, originalSize }) => {
      count++;
      this.entries.set(partName(name), { name, size: Math.max(size, originalSize) });
      return false;
    });
    if (count > MOST_ENTRIES)
      throw new FileError(file, undefined, `has ${count} parts, and the limit is ${MOST_ENTRIES}`);
    // The library does not compare checksums, and damage to a stream can pass for other digits.
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    for (let at = bytes.indexOf(0x50); at >= 0 && at + 20 <= bytes.length; at = bytes.indexOf(0x50, at + 1)) {
      if (view.getUint32(at, true) === DIRECTORY_ENTRY) this.checksums.add(view.getInt32(at + 16, true));
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  text(part: string): string | undefined {
    const entry = this.entries.get(part);
    if (!entry) return undefined;
    if ((this.expanded += entry.size) > MAX_FILE_BYTES) {
      const problem = `expands to ${this.expanded} bytes, and the limit is ${MAX_FILE_BYTES} (256 MiB)`;
      throw new FileError(this.file, entry.name, problem);
    }
    let taken = false;
    const content = this.unzip(
      ({ name, originalSize }) => !taken && (taken = name === entry.name && originalSize <= entry.size),
    )[entry.name];
    if (!this.checksums.has(checksumOf(content)))
      throw new FileError(this.file, entry.name, 'is damaged or encrypted: its checksum does not match');
    return decodeText(content);
  }

  private unzip(filter: (entry: { name: string; size: number; originalSize: number }) => boolean) {
    try {
      return unzipSync(this.bytes, { filter });
    } catch (error) {
      throw new FileError(this.file, undefined, `the zip is truncated or damaged: ${(error as Error).message}`);
    }
  }
}

function checksumOf(content: Uint8Array): number {
  const stream = new ZipPassThrough('');
  stream.ondata = () => undefined;
  stream.push(content, true);
  return stream.crc | 0;
}
