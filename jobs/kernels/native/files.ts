import { CaseError, type Mesh, type ShapeOfType, type SolidCase } from '../../../corpus/format/index.js';
import { FileError, InputError, isEmpty, triangulate, writeSolid } from '../../../kernel/index.js';
import { cleanMesh } from '../../../kernel/io/clean.js';
import { formatMesh, meshParsers, solidOfMesh } from '../../../kernel/io/mesh-files.js';
import { requireReadableSize } from '../../../kernel/io/mesh.js';
import { buildSolid } from './build-solid.js';

/* The farm's way to the kernel's readers and writers. Their errors become the farm's kind of bad input. */

export { MAX_FILE_BYTES } from '../../../kernel/io/mesh.js';

export { decodeText } from '../../../kernel/io/text.js';

/** How many placed solids a STEP file has, if the kernel can tell. */
export const countBodies = (_text: string): number | undefined => undefined;

export type MeshExtension = keyof typeof meshParsers;

/** A file's triangles as they are. Larger faces, which need not be flat, are cut into triangles once for all kernels. */
export function polyhedronOfFile(bytes: Uint8Array, format: MeshExtension, file: string): ShapeOfType<'polyhedron'> {
  return asBadInput(file, () => {
    requireReadableSize(bytes, file);
    const mesh = meshParsers[format](bytes, file);
    const solid = solidOfMesh(mesh, file);
    if (isEmpty(solid)) throw new FileError(file, undefined, 'has no faces');
    const { positions, triangles } = mesh.faces.every((face) => face.length === 3)
      ? { positions: mesh.vertices.flat(), triangles: mesh.faces.flat() }
      : triangulate(solid);
    const clean = cleanMesh(positions, triangles);
    return {
      type: 'polyhedron',
      vertices: [...clean.vertices],
      faces: clean.triangles.map((triangle) => [...triangle]),
    };
  });
}

/** For the mesh of any kernel's answer. */
export function meshFile(mesh: Mesh, format: MeshExtension, file: string): Uint8Array {
  return asBadInput(file, () => formatMesh(mesh, format));
}

/** For the formats that need the solid itself, which no answer carries. */
export function solidFile(subject: SolidCase, format: 'step' | 'solid', file: string): Uint8Array {
  return asBadInput(file, () => writeSolid(buildSolid(subject), format, { name: subject.name }));
}

function asBadInput<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FileError) throw new CaseError(error.message);
    throw error instanceof InputError ? new CaseError(error.message, [], { file }) : error;
  }
}
