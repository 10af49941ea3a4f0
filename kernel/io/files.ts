import { curvedBodyOf } from '../build/curved/convert.js';
import { InputError } from '../math/errors.js';
import { triangulate } from '../query/triangulate.js';
import type { Solid } from '../topology/solid.js';
import { FORMAT_NAME, formatLossless, parseLossless } from './lossless/index.js';
import { formatMesh, isMeshFormat, meshParsers, solidOfMesh, type MeshFormat } from './mesh-files.js';
import { FileError, requireReadableSize } from './mesh.js';
import { OFF_KEYWORD } from './off.js';
import { formatStep } from './step/index.js';
import { isBinaryStl } from './stl.js';
import { decodeText, LineReader } from './text.js';

/** `stl` is binary, and `solid` is the kernel's own lossless format. */
export type FileFormat = MeshFormat | 'step' | 'solid';

export interface WriteOptions {
  /** For a curved solid in a mesh format, as for `triangulate`. */
  readonly chord?: number;
  /** The part's name in a STEP file. */
  readonly name?: string;
}

/** The bytes of a file that holds the solid. */
export function writeSolid(solid: Solid, format: FileFormat, { chord, name = 'part' }: WriteOptions = {}): Uint8Array {
  if (format === 'solid') return formatLossless(solid);
  if (format === 'step') return formatStep(curvedBodyOf(solid), name);
  if (isMeshFormat(format)) return formatMesh(triangulate(solid, { chord }), format);
  throw new InputError('format', `must be stl, text-stl, obj, off, step or solid, but is ${JSON.stringify(format)}`);
}

/**
 * Reads an STL, OBJ, OFF or saved solid.
 * @param file its name, for messages. Its extension tells the format; failing that, the content does.
 * @throws FileError with the place and the cause
 */
export function readSolid(bytes: Uint8Array | ArrayBuffer, file = 'input'): Solid {
  const content = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  const format = readableFormatOf(content, file);
  return format === 'solid' ? parseLossless(content, file) : solidOfMesh(meshParsers[format](content, file), file);
}

export function readableFormatOf(bytes: Uint8Array, file: string): keyof typeof meshParsers | 'solid' {
  requireReadableSize(bytes, file);
  const extension = file.slice(file.lastIndexOf('.') + 1).toLowerCase();
  if (extension === 'stl' || extension === 'obj' || extension === 'off' || extension === 'solid') return extension;
  const start = decodeText(bytes.subarray(0, 65536));
  if (start.startsWith('ISO-10303-21'))
    throw new FileError(file, undefined, 'is a STEP file: these are written, but not read');
  if (isBinaryStl(bytes)) return 'stl';
  if (start.slice(0, 200).includes(`"${FORMAT_NAME}"`)) return 'solid';
  const [word = ''] = new LineReader(start, file).next() ?? [];
  if (word.toLowerCase() === 'solid') return 'stl';
  if (OFF_KEYWORD.test(word)) return 'off';
  if (/^[ \t]*v\s/im.test(start)) return 'obj';
  throw new FileError(file, undefined, 'is not an STL, OBJ or OFF file, nor a saved solid');
}
