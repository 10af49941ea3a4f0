import { append, memoised } from '../../math/collections.js';
import type { FaceSource } from '../../polyhedra/boolean/report.js';
import type { CurvedBody } from '../body.js';
import { enclosedArea, handlesOf } from '../chart-area.js';
import { tailOf, type Edge, type Vertex } from '../edge.js';
import type { Face } from '../face.js';
import type { LazyHistory } from '../history.js';
import { wedgesAt } from '../shells.js';
import type { BrepFace, BrepHalfEdge } from './elements.js';
import { sortIntoShells, type Enclosure } from './sorting.js';
import type { Store } from './store.js';

/** A curved solid's boundary, with what it remembers of the Boolean that made it. */
export interface FaceSet {
  readonly body: CurvedBody;
  /** How far any edge or vertex may be from where it is meant to be, without a tolerance that says so. */
  readonly accuracy: number;
  readonly encloses: Enclosure;
  readonly sources?: readonly (FaceSource | undefined)[];
  readonly history: LazyHistory;
}

/** Faces and edges get the numbers that they have in the body. */
export function buildFromFaces(store: Store, { body, accuracy, encloses, sources, history }: FaceSet): void {
  store.original = body;
  store.accuracy = accuracy;
  if (body.faces.length === 0) return;
  const vertexOf = memoised(({ point, tolerance }: Vertex) => store.makeVertex(point, tolerance));
  const uses = new Map<Edge, BrepHalfEdge[]>();
  const unsorted = store.makeShell();
  const faces = body.faces.map((face, index) => {
    const { surface: givenSurface, sense } = face;
    const made = store.makeFace(unsorted, {
      givenSurface,
      sense,
      source: sources?.[index],
      lineage: { history, index },
    });
    for (const loop of face.loops) {
      const first = store.makeLoneLoop(made, vertexOf(tailOf(loop[0])));
      loop.forEach((coedge, i) =>
        append(uses, coedge.edge, i === 0 ? first : store.insertBefore(first, vertexOf(tailOf(coedge)))),
      );
    }
    store.journal.set(made, 'genus', handlesOf(face));
    putOuterFirst(store, made, face);
    return made;
  });
  body.edges.forEach((edge, index) => {
    // Both lists are in the order of the faces and their loops.
    const [coedges, halfEdges] = [body.coedges.get(edge) ?? [], uses.get(edge) ?? []];
    const pairs = wedgesAt(edge, coedges).flatMap((wedge) => wedge.toReversed());
    const sides = pairs.map((coedge) => halfEdges[coedges.indexOf(coedge)]);
    store.makeEdge(sides, edge, { tolerance: edge.tolerance, lineage: { history, index } });
  });
  sortIntoShells(store, faces, unsorted, encloses);
}

/** The loop that encloses most: an outline, or else one that goes round the surface, and a hole only if all are. */
function putOuterFirst(store: Store, made: BrepFace, face: Face): void {
  if (face.loops.length < 2) return;
  const areas = face.loops.map((loop) => enclosedArea(loop, face.region.chart, face.sense) ?? Infinity);
  store.makeOuter(made.loops[areas.reduce((best, area, i) => (area > areas[best] ? i : best), 0)]);
}
