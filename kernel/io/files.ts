import { curvedBodyOf } from '../build/curved/convert.js';
import { InputError } from '../math/errors.js';
import { triangulate } from '../query/triangulate.js';
import type { Solid } from '../topology/solid.js';
import { readableFormatOf } from './formats.js';
import { formatLossless, parseLossless } from './lossless/index.js';
import { formatMesh, isMeshFormat, meshFormats, meshParsers, solidOfMesh } from './mesh-files.js';
import type { MendingOptions, MeshFormat } from './mesh-files.js';
import { solidOfStep } from './step/read/index.js';
import { formatStep } from './step/write/index.js';

/** `stl` and `ply` are binary, and `solid` is the kernel's own lossless format. */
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
  throw new InputError('format', `must be ${meshFormats.join(', ')}, step or solid, but is ${JSON.stringify(format)}`);
}

/**
 * Reads an STL, OBJ, OFF, PLY or 3MF mesh, a saved solid, or the union of the solids in a STEP file.
 * The solid's `report` says what was mended in a mesh.
 * @param file its name, for messages. Its extension tells the format where the content does not.
 * @throws FileError with the place and the cause
 */
export function readSolid(bytes: Uint8Array | ArrayBuffer, file = 'input', options: MendingOptions = {}): Solid {
  const content = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  const format = readableFormatOf(content, file);
  if (format === 'step') return solidOfStep(content, file);
  if (format === 'solid') return parseLossless(content, file);
  return solidOfMesh(meshParsers[format](content, file), file, options).solid;
}
