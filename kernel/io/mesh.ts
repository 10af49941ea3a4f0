import { InputError } from '../math/errors.js';
import type { Vec3 } from '../math/vec3.js';

/** Polygons as a file lists them, not yet known to bound a solid. */
export interface MeshFile {
  readonly vertices: Vec3[];
  readonly faces: number[][];
  /** Where a face stands in the file, such as "line 12". */
  placeOf(face: number): string;
  /** The file stops in the middle of a line, and its format has no other way to show that it was cut short. */
  readonly endsAbruptly?: boolean;
}

export interface IndexedTriangles {
  readonly vertices: readonly Vec3[];
  readonly triangles: readonly (readonly number[])[];
}

/** A file cannot be read. The message names the file, the place in it and the cause. */
export class FileError extends InputError {
  override name = 'FileError';

  /** @param place such as "line 12"; absent when the fault is in the file as a whole */
  constructor(
    readonly file: string,
    readonly place: string | undefined,
    problem: string,
  ) {
    super(place ? `${file}, ${place}` : file, problem);
  }
}

export const MAX_FILE_BYTES = 256 * 2 ** 20;

export function requireReadableSize(bytes: Uint8Array | string, file: string): void {
  if (bytes.length === 0) throw new FileError(file, undefined, 'is empty');
  if (bytes.length > MAX_FILE_BYTES) {
    throw new FileError(file, undefined, `has ${bytes.length} bytes, and the limit is ${MAX_FILE_BYTES} (256 MiB)`);
  }
}
