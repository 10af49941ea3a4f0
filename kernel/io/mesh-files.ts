import { faultOfFaces } from '../build/face-faults.js';
import { polyhedron } from '../build/polyhedron.js';
import { InputError } from '../math/errors.js';
import { isEmpty } from '../query/extent.js';
import type { TriangleMesh } from '../query/triangulate.js';
import type { Solid } from '../topology/solid.js';
import { cleanMesh } from './clean.js';
import { FileError, type MeshFile } from './mesh.js';
import { formatObj, parseObj } from './obj.js';
import { formatOff, parseOff } from './off.js';
import { formatBinaryStl, formatTextStl, parseStl } from './stl.js';

export const meshParsers = { stl: parseStl, obj: parseObj, off: parseOff };

const meshWriters = { stl: formatBinaryStl, 'text-stl': formatTextStl, obj: formatObj, off: formatOff };

export type MeshFormat = keyof typeof meshWriters;

export const isMeshFormat = (format: string): format is MeshFormat => Object.hasOwn(meshWriters, format);

/** Beyond this, products of coordinates leave the range of doubles. It is the largest float32. */
const MOST_COORDINATE = 3.4028235e38;

/** @throws FileError naming the face at fault, if the polygons are open, inconsistent, inside out or crossing */
export function solidOfMesh(mesh: MeshFile, file: string): Solid {
  const isHuge = (vertex: number): boolean => mesh.vertices[vertex].some((x) => Math.abs(x) > MOST_COORDINATE);
  const huge = mesh.faces.findIndex((face) => face.some(isHuge));
  if (huge >= 0)
    throw new FileError(file, mesh.placeOf(huge), `a coordinate is beyond the limit of ${MOST_COORDINATE}`);
  const solid = boundedBy(mesh, file);
  if (mesh.faces.length > 0 && isEmpty(solid))
    throw new FileError(file, undefined, 'none of its faces has any area beyond the rounding of its coordinates');
  return solid;
}

function boundedBy(mesh: MeshFile, file: string): Solid {
  try {
    return polyhedron(mesh.vertices, mesh.faces);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { face, problem } = faultOfFaces(error, (index) => `the face at ${mesh.placeOf(index)}`);
    if (face === undefined) throw new FileError(file, undefined, `the mesh ${problem}`);
    const cut =
      mesh.endsAbruptly && /\bopen\b/.test(problem) ? '; the file ends in mid-line, and may be truncated' : '';
    throw new FileError(file, mesh.placeOf(face), `this face ${problem}${cut}`.replace(/^this face is where /, ''));
  }
}

/** STL is read as float32 whichever kind it is, so both kinds are rounded first and then closed again. */
export function formatMesh({ positions, triangles }: TriangleMesh, format: MeshFormat): Uint8Array {
  const rounded = format === 'stl' || format === 'text-stl' ? Float32Array.from(positions) : positions;
  if (!rounded.every(Number.isFinite)) throw new InputError('solid', `has coordinates that ${format} cannot hold`);
  return meshWriters[format](cleanMesh(rounded, triangles));
}
