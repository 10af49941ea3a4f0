import { CaseError, type Mesh, type ShapeOfType } from '../../corpus/format/index.js';

export function isMeshPath(path: string): boolean {
  return /\.(stl|obj|off)$/i.test(path);
}

/** Reads an STL, OBJ or OFF file. Throws a `CaseError` that names the file, the place and the cause. */
export async function readMeshAsPolyhedron(path: string): Promise<ShapeOfType<'polyhedron'>> {
  throw new CaseError('this build has no mesh readers', [], { file: path });
}

/** Writes the format that the path's extension names. */
export async function writeMesh(path: string, mesh: Mesh): Promise<void> {
  throw new CaseError(`this build has no writer for ${mesh.triangles.length / 3} triangles`, [], { file: path });
}
