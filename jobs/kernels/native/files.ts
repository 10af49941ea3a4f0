import { CaseError, type Mesh, type ShapeOfType, type SolidCase } from '../../../corpus/format/index.js';
import { FileError, InputError, isEmpty, writeSolid, type Mend, type MendingOptions } from '../../../kernel/index.js';
import { cleanMesh } from '../../../kernel/io/clean.js';
import { readableFormatOf } from '../../../kernel/io/formats.js';
import { formatMesh, meshParsers, solidOfMesh } from '../../../kernel/io/mesh-files.js';
import type { MeshFile } from '../../../kernel/io/mesh.js';
import { triangulated } from '../../../kernel/polyhedra/flatten.js';
import { buildSolid } from './build-solid.js';

/* The farm's way to the kernel's readers and writers. Their errors become the farm's kind of bad input. */

export { MAX_FILE_BYTES } from '../../../kernel/io/mesh.js';

export { notRead, unreadFormatNamed } from '../../../kernel/io/formats.js';

export { decodeText } from '../../../kernel/io/text.js';

export { countBodies } from './parts.js';

export type MeshExtension = keyof typeof meshParsers;

export type { MendingOptions };

export interface Operand {
  readonly shape: ShapeOfType<'polyhedron'>;
  readonly mended: readonly Mend[];
}

export function operandOfFile(bytes: Uint8Array, file: string, options: MendingOptions): Operand {
  const mesh = asBadInput(file, () => {
    const format = readableFormatOf(bytes, file);
    if (format !== 'step' && format !== 'solid') return meshParsers[format](bytes, file);
    throw new FileError(file, undefined, `is ${format === 'step' ? 'a STEP file' : 'a saved solid'}, and not a mesh`);
  });
  return operandOfMesh(mesh, file, options);
}

/**
 * Faces as closed triangles on their own vertices, which is the operand of every kernel and of the judge. Where they
 * cross they are left so: the solid is built only to say what needs mending.
 */
export function operandOfMesh(mesh: MeshFile, file: string, options: MendingOptions): Operand {
  return asBadInput(file, () => {
    const { solid, polygons } = solidOfMesh(mesh, file, options);
    if (isEmpty(solid)) throw new FileError(file, undefined, 'has no faces');
    const { vertices, triangles } = cleanMesh(polygons.positions, triangulated(polygons).corners);
    const faces = triangles.map((triangle) => [...triangle]);
    return { shape: { type: 'polyhedron', vertices: [...vertices], faces }, mended: solid.report?.mended ?? [] };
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
