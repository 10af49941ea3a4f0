import { weld } from '../../build/weld.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Mend } from '../../polyhedra/boolean/report.js';
import { PolygonList } from '../../polyhedra/from-polygons.js';
import type { Polyhedron } from '../../polyhedra/polyhedron.js';
import { dropRepeats, dropSheets, roundingOf, weldRim } from './gaps.js';
import { holesOf, type Hole } from './holes.js';
import { MeshSurface, type Mending } from './surface.js';
import { agreeWithNeighbours, turnOutwards } from './turning.js';

/** A mesh has holes that are wider than the rounding of its numbers, and closing them was not asked for. */
export interface OpenMesh {
  /** The longest first, each with a point of its rim and the number of a face there. */
  readonly holes: readonly { edges: number; at: Vec3; face: number }[];
}

export interface ClosedMesh {
  /** Each has as its source the number of the face that it was given as. They may still cross and overlap. */
  readonly polygons: Polyhedron;
  readonly mended: readonly Mend[];
}

const notes: Record<Mend['kind'], (count: number) => string> = {
  welded: (n) => `welded ${some(n, 'vertex', 'vertices')} within the rounding of the file's numbers`,
  repeated: (n) => `dropped ${some(n, 'repeated face')}`,
  turned: (n) => `turned over ${some(n, 'face')} to agree with the rest`,
  cracks: (n) => `sealed ${some(n, 'crack')} of no width`,
  holes: (n) => `closed ${some(n, 'hole')}`,
  sheets: (n) => `dropped ${n} faces that lay back to back`,
  'inside-out': (n) => `turned over ${some(n, 'face')} of a mesh that was inside out`,
  buried: (n) => `resolved where the mesh crosses or overlaps itself, at ${some(n, 'face')}`,
  inverted: (n) => `left out what the mesh encloses inside out, at ${some(n, 'face')}`,
};

export const some = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export const mendOf = (kind: Mend['kind'], count: number, at: Vec3): Mend => ({
  kind,
  count,
  at,
  note: notes[kind](count),
});

/**
 * Makes faces into a closed surface that faces outwards. It only renumbers, turns, drops and adds faces: every vertex of
 * the result is one of those given.
 *
 * @param repair whether to close holes of any width
 */
export function closeMesh(
  vertices: readonly Vec3[],
  faces: readonly (readonly number[])[],
  repair: boolean,
): ClosedMesh | OpenMesh {
  const coordinates = new Float64Array(3 * vertices.length);
  vertices.forEach((point, i) => coordinates.set(point, 3 * i));
  const welded = weld(
    coordinates,
    faces.map((face) => [face]),
  );
  const { positions } = welded;
  let surface = new MeshSurface(
    positions,
    Array.from(welded.sources, (source, face) => ({ corners: welded.loopsOf(face)[0], source })),
  );
  const given = surface;
  const mended: Mend[] = [];
  const take = (kind: Mend['kind'], { surface: next, places }: Mending): void => {
    if (places.length > 0) mended.push(mendOf(kind, places.length, next.point(places[0])));
    surface = next;
  };
  if (!surface.isClosed) {
    const rounding = roundingOf(positions);
    take('welded', weldRim(surface, rounding));
    take('repeated', dropRepeats(surface));
    if (!surface.isClosed) take('turned', agreeWithNeighbours(surface));
    const open = holesOf(surface).sort((a, b) => b.corners.length - a.corners.length);
    const holes = open.filter(({ width }) => width > rounding);
    if (holes.length > 0 && !repair) {
      return {
        holes: holes.map(({ corners, source }) => ({
          edges: corners.length,
          at: given.point(corners[0]),
          face: source,
        })),
      };
    }
    take(
      'cracks',
      closing(
        surface,
        open.filter(({ width }) => !(width > rounding)),
      ),
    );
    take('holes', closing(surface, holes));
  }
  take('sheets', dropSheets(surface));
  take('inside-out', turnOutwards(surface));
  if (surface === given) return { polygons: welded, mended };
  const list = new PolygonList();
  for (const { corners } of surface.faces) list.add(corners);
  const sources = Int32Array.from(surface.faces, ({ source }) => source);
  return { polygons: list.build(positions).with({ sources }), mended };
}

function closing(surface: MeshSurface, holes: readonly Hole[]): Mending {
  const patches = holes.flatMap(({ patch }) => patch);
  return {
    surface: holes.length > 0 ? surface.with([...surface.faces, ...patches]) : surface,
    places: holes.map(({ corners }) => corners[0]),
  };
}
