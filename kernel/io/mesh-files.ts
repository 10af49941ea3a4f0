import { faultOfFaces } from '../build/face-faults.js';
import { polyhedron } from '../build/polyhedron.js';
import { closeMesh, mendOf, some, type OpenMesh } from '../heal/mesh/index.js';
import { InputError } from '../math/errors.js';
import { cross, dot, norm, sub } from '../math/vec3.js';
import type { Mend } from '../polyhedra/boolean/report.js';
import { bodyWoundBy } from '../polyhedra/from-given.js';
import type { Polyhedron } from '../polyhedra/polyhedron.js';
import { roundingAt } from '../polyhedra/precision.js';
import { isEmpty } from '../query/extent.js';
import type { TriangleMesh } from '../query/triangulate.js';
import { Solid } from '../topology/solid.js';
import { format3mf, parse3mf } from './3mf/index.js';
import { cleanMesh } from './clean.js';
import { FileError, type IndexedTriangles, type MeshFile } from './mesh.js';
import { formatObj, parseObj } from './obj.js';
import { formatOff, parseOff } from './off.js';
import { formatBinaryPly, formatTextPly, parsePly } from './ply.js';
import { formatBinaryStl, formatTextStl, parseStl } from './stl.js';

export const meshParsers = { stl: parseStl, obj: parseObj, off: parseOff, ply: parsePly, '3mf': parse3mf };

const meshWriters = {
  stl: formatBinaryStl,
  'text-stl': formatTextStl,
  obj: formatObj,
  off: formatOff,
  ply: formatBinaryPly,
  'big-endian-ply': (mesh: IndexedTriangles) => formatBinaryPly(mesh, false),
  'text-ply': formatTextPly,
  '3mf': format3mf,
};

export type MeshFormat = keyof typeof meshWriters;

export const meshFormats = Object.keys(meshWriters) as MeshFormat[];

export const isMeshFormat = (format: string): format is MeshFormat => Object.hasOwn(meshWriters, format);

export interface MendingOptions {
  /** Refuses a mesh that would need any mending. */
  readonly strict?: boolean;
  /** Closes holes, which are otherwise refused. */
  readonly repair?: boolean;
}

/** Beyond this, products of coordinates leave the range of doubles. It is the largest float32. */
const MOST_COORDINATE = 3.4028235e38;

/** A refusal lists this many holes, the longest first. */
const HOLES_LISTED = 3;

/**
 * The solid that a file's faces bound, and those faces as a closed surface on the file's own vertices.
 * @throws FileError naming a face at fault, if there are holes, or under `strict` any other fault
 */
export function solidOfMesh(
  mesh: MeshFile,
  file: string,
  options: MendingOptions = {},
): { solid: Solid; polygons: Polyhedron } {
  const { strict = false, repair = false } = options;
  if (strict && repair) throw new InputError('repair', 'cannot go with strict, which mends nothing');
  const isHuge = (vertex: number): boolean => mesh.vertices[vertex].some((x) => !(Math.abs(x) <= MOST_COORDINATE));
  const huge = mesh.faces.findIndex((face) => face.some(isHuge));
  if (huge >= 0)
    throw new FileError(file, mesh.placeOf(huge), `a coordinate is beyond the limit of ${MOST_COORDINATE}`);
  const asGiven = strict ? boundedBy(mesh, file) : undefined;
  const closed = closeMesh(mesh.vertices, mesh.faces, repair);
  if ('holes' in closed) throw refusalOf(closed, mesh, file);
  const solid = asGiven ?? woundBy(closed.polygons, closed.mended);
  if (mesh.faces.length > 0 && isEmpty(solid))
    throw new FileError(
      file,
      undefined,
      'none of its faces has any area beyond the rounding of its coordinates, or they enclose nothing',
    );
  return { solid, polygons: closed.polygons };
}

function woundBy(polygons: Polyhedron, earlier: readonly Mend[]): Solid {
  const { body, leftOut } = bodyWoundBy(polygons);
  const mended = [...earlier, ...leftOut.map(({ fate, faces, at }) => mendOf(fate, faces, at))];
  const report = { tolerance: body.tolerance, merged: [], ambiguities: [], mended };
  return new Solid(body, mended.length > 0 ? { report, firstFaces: [0] } : undefined);
}

const truncationOf = ({ endsAbruptly }: MeshFile): string =>
  endsAbruptly ? '; the file ends in mid-line, and may be truncated' : '';

function refusalOf({ holes }: OpenMesh, mesh: MeshFile, file: string): FileError {
  const listed = holes.slice(0, HOLES_LISTED).map(({ edges, at }) => `${edges} edges at (${at.join(', ')})`);
  if (holes.length > HOLES_LISTED) listed.push(`${holes.length - HOLES_LISTED} more`);
  const problem = `the mesh is open, with ${some(holes.length, 'hole')}: ${listed.join(', ')}`;
  return new FileError(
    file,
    mesh.placeOf(holes[0].face),
    `${problem}${truncationOf(mesh)}; the option --repair closes holes`,
  );
}

function boundedBy(mesh: MeshFile, file: string): Solid {
  try {
    return polyhedron(mesh.vertices, mesh.faces);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { face, problem } = faultOfFaces(error, (index) => `the face at ${mesh.placeOf(index)}`);
    if (face === undefined) throw new FileError(file, undefined, `the mesh ${problem}`);
    const cut = /\bopen\b/.test(problem) ? truncationOf(mesh) : '';
    throw new FileError(file, mesh.placeOf(face), `this face ${problem}${cut}`.replace(/^this face is where /, ''));
  }
}

/** STL is read as float32 whichever kind it is, so both kinds are rounded first and then closed again. */
export function formatMesh({ positions, triangles }: TriangleMesh, format: MeshFormat): Uint8Array {
  const rounded = format === 'stl' || format === 'text-stl' ? Float32Array.from(positions) : positions;
  if (!rounded.every((x: number) => Math.abs(x) <= MOST_COORDINATE))
    throw new InputError('solid', `has coordinates that ${format} cannot hold`);
  const clean = cleanMesh(rounded, triangles);
  return meshWriters[format](enclosesNothing(clean) ? { vertices: [], triangles: [] } : clean);
}

/** A solid that is everywhere thinner than the rounding may be left as sheets, which no reader takes for a solid. */
function enclosesNothing({ vertices, triangles }: IndexedTriangles): boolean {
  let [volume, terms] = [0, 0];
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((corner) => sub(vertices[corner], vertices[0]));
    volume += dot(a, cross(b, c));
    terms += norm(a) * norm(b) * norm(c);
  }
  return Math.abs(volume) <= roundingAt(terms) && isEmpty(polyhedron(vertices, triangles, { resolve: true }));
}
