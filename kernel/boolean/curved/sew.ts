import type { FaceSurface } from '../../geometry/face-surface.js';
import { append } from '../../math/collections.js';
import { RefusalError } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { isOnFace } from '../../query/curved/membership.js';
import { CurvedBody } from '../../topology/body.js';
import { opposite, type Coedge, type Edge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { groupLoops, traceLoops } from '../../topology/loops.js';
import { withFittedTolerances } from '../../topology/tolerances.js';
import type { Graph, Sheet } from './graph.js';
import { joinEdges } from './join.js';
import type { Piece } from './pieces.js';

/** The kept pieces that lie on one surface and face one way. */
export interface Sheaf {
  readonly surface: FaceSurface;
  readonly sense: boolean;
  coedges: Coedge[];
}

/** Joins the kept pieces into maximal faces and edges. `inverts` says that the second operand's are turned over. */
export function sew(graph: Graph, kept: readonly Piece[], inverts: boolean): CurvedBody {
  const untouched: Face[] = [];
  const sheaves = new Map<FaceSurface, Sheaf[]>();
  const counts = new Map<Edge, number>();
  for (const { sheet, coedges } of kept) {
    const turned = inverts && sheet.side === 1;
    for (const { edge } of coedges) counts.set(edge, (counts.get(edge) ?? 0) + 1);
    if (isUntouched(sheet)) {
      untouched.push(turned ? sheet.face.reversed() : sheet.face);
      continue;
    }
    const { surface } = sheet;
    const sense = sheet.sense !== turned;
    let sheaf = sheaves.get(surface)?.find((each) => each.sense === sense);
    if (!sheaf) append(sheaves, surface, (sheaf = { surface, sense, coedges: [] }));
    for (const coedge of coedges) sheaf.coedges.push(turned ? opposite(coedge) : coedge);
  }
  const touched = [...sheaves.values()].flat();
  for (const sheaf of touched) dropInnerEdges(sheaf, counts);
  joinEdges(touched, untouched, graph.tolerance);
  const rebuilt = touched.flatMap(({ surface, sense, coedges }) => {
    if (coedges.length === 0 && surface.ranges[1][1] === Infinity) throw new RefusalError('a face has lost its edges');
    return groupLoops(traceLoops(coedges, surface, sense), surface, sense);
  });
  const isNew = (edge: Edge): boolean => !graph.rails[0].has(edge) && !graph.rails[1].has(edge);
  const faces = withFittedTolerances([...untouched, ...rebuilt], isNew);
  const tolerance = Math.max(graph.tolerance, graph.looseness, ...graph.bodies.map((body) => body.resolution));
  return new CurvedBody(faces, tolerance, contactsIn(graph, new CurvedBody(faces)));
}

function isUntouched(sheet: Sheet): boolean {
  if (sheet.cuts.length > 0 || sheet.twins.length > 0) return false;
  return sheet.rails.every(
    ({ edge, parts }) => parts.length === 1 && parts[0].link.edge === edge && !parts[0].link.isShared,
  );
}

/** An edge with one surface on both sides, and nothing else at it, is no edge. */
function dropInnerEdges(sheaf: Sheaf, counts: ReadonlyMap<Edge, number>): void {
  const sense = new Set(sheaf.coedges.filter((coedge) => coedge.sense).map((coedge) => coedge.edge));
  const inner = new Set(
    sheaf.coedges
      .filter((coedge) => !coedge.sense && sense.has(coedge.edge) && counts.get(coedge.edge) === 2)
      .map((coedge) => coedge.edge),
  );
  if (inner.size > 0) sheaf.coedges = sheaf.coedges.filter((coedge) => !inner.has(coedge.edge));
}

/** The points, old and new, at which faces touch without an edge there that joins them all. */
function contactsIn(graph: Graph, result: CurvedBody): Vec3[] {
  const { tolerance } = graph;
  const shared = graph.sites.filter(({ sheets, links }) => {
    if (new Set([...sheets].map(({ side }) => side)).size < 2) return false;
    return [...sheets].some((sheet) => !links.some((link) => link.isOn(sheet)));
  });
  return [...graph.bodies.flatMap((body) => body.contacts), ...shared.map((site) => site.point)].filter(
    (point) => result.facesNear(point, tolerance).filter((face) => isOnFace(face, point, tolerance)).length > 1,
  );
}
