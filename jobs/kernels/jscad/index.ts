import { createRequire } from 'node:module';
import type * as Modeling from '@jscad/modeling';
import { foldModel, isKind, kindOf, matrixOf } from '../../../corpus/format/index.js';
import type { Answer, Mesh, SolidCase } from '../../../corpus/format/index.js';
import { boundHalfSpaces } from '../../../corpus/judge/solid/plain.js';
import { Stopwatch, type AdapterContext, type Evaluate } from '../adapter.js';
import { convexPolygons, facetsOf, Welder } from '../facets.js';
import { rehearsal } from '../rehearsal.js';

type Library = typeof Modeling;
type Solid = Modeling.geometries.geom3.Geom3;
type Earcut = (coordinates: number[], holeStarts: number[]) => number[];

const require = createRequire(import.meta.url);
/** The distance from a plane within which JSCAD takes a point to lie on it. */
const PLANE_EPSILON = 1e-5;
const BOOLEANS = { union: 'union', intersection: 'intersect', difference: 'subtract' } as const;

/** JSCAD's own, with which it caps extrusions. Always the installed release's, since early ones have none. */
const earcut = require('@jscad/modeling/src/operations/extrusions/earcut') as Earcut;

export function triangulate(rings: [number, number][][]): number[][] {
  let start = 0;
  const holeStarts = rings.slice(0, -1).map((ring) => (start += ring.length));
  const corners = earcut(rings.flat(2), holeStarts);
  return Array.from({ length: corners.length / 3 }, (_, index) => corners.slice(3 * index, 3 * index + 3));
}

function evaluateModel(
  { geometries: { geom3 }, booleans, hulls }: Library,
  subject: SolidCase,
  clock: Stopwatch,
): Solid {
  return foldModel<Solid>(boundHalfSpaces(subject), {
    leaf(shape) {
      const facets = facetsOf(shape);
      const point = (index: number): [number, number, number] => [...facets.vertices[index]];
      const polygons = convexPolygons(facets, triangulate).map((polygon) => polygon.map(point));
      return clock.time(() => geom3.fromPoints(polygons));
    },
    combine: (operation, operands) => clock.time(() => booleans[BOOLEANS[operation]](operands)),
    hull: (operands) => clock.time(() => hulls.hull(operands)),
    transform(solid, steps) {
      const m = matrixOf(steps);
      return geom3.transform(
        [m[0], m[4], m[8], 0, m[1], m[5], m[9], 0, m[2], m[6], m[10], 0, m[3], m[7], m[11], 1],
        solid,
      );
    },
  });
}

/** What its exporters write: snapped to a grid, with T-junctions mended, in triangles. */
function exportedMesh(library: Library, solid: Solid): Mesh {
  // The package's types describe `generalize` as a namespace, but it is a function.
  const generalize = library.modifiers.generalize as unknown as (options: object, solid: Solid) => Solid;
  const triangles = library.geometries.geom3.toPolygons(generalize({ snap: true, triangulate: true }, solid));
  const welder = new Welder();
  const corners = triangles.flatMap(({ vertices }) => vertices.map((vertex) => welder.indexOf(vertex)));
  return { positions: new Float64Array(welder.coordinates), triangles: new Uint32Array(corners) };
}

function evaluateSolid(library: Library, subject: SolidCase, unmeshed = false): Answer {
  const clock = new Stopwatch();
  const solid = evaluateModel(library, subject, clock);
  const empty = clock.time(() => library.geometries.geom3.toPolygons(solid)).length === 0;
  const gridStep = empty ? 0 : library.measurements.measureEpsilon(solid);
  const answer: Answer = { status: 'ok', ms: clock.ms, tolerance: PLANE_EPSILON + gridStep };
  if (!unmeshed) return { ...answer, mesh: exportedMesh(library, solid) };
  // Its own polygons have T-junctions by design, so they are no mesh, and only their figures can be judged.
  const { measureVolume, measureArea } = library.measurements;
  const measures = { volume: measureVolume(solid), area: measureArea(solid) };
  return { ...answer, measures, meshError: 'these figures are of its polygons, before they are exported' };
}

export function load({ packageFolder }: AdapterContext): Evaluate {
  const library = require(packageFolder) as Library;
  evaluateSolid(library, rehearsal);
  return (subject, { upTo }) =>
    isKind(subject, 'solid')
      ? evaluateSolid(library, subject, upTo !== undefined)
      : { status: 'unsupported', reason: `no ${kindOf(subject)} cases` };
}
