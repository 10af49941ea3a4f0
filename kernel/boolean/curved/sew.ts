import { RefusalError } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { isOnFace } from '../../query/curved/membership.js';
import { append, CurvedBody, type Face } from '../../topology/curved/body.js';
import type { Carrier } from '../../topology/curved/carrier.js';
import { opposite, type Edge, type Use } from '../../topology/curved/edge.js';
import { groupLoops, traceLoops } from '../../topology/curved/loops.js';
import type { Graph, Sheet } from './graph.js';
import { joinEdges } from './join.js';
import type { Piece } from './pieces.js';

/** The kept pieces that lie on one surface and face one way. */
export interface Sheaf {
  readonly carrier: Carrier;
  readonly flipped: boolean;
  uses: Use[];
}

/** Joins the kept pieces into maximal faces and edges. `inverts` says that the second operand's are turned over. */
export function sew(graph: Graph, kept: readonly Piece[], inverts: boolean): CurvedBody {
  const untouched: Face[] = [];
  const sheaves = new Map<Carrier, Sheaf[]>();
  const counts = new Map<Edge, number>();
  for (const { sheet, uses } of kept) {
    const turned = inverts && sheet.side === 1;
    for (const { edge } of uses) counts.set(edge, (counts.get(edge) ?? 0) + 1);
    if (isUntouched(sheet)) {
      untouched.push(turned ? sheet.face.reversed() : sheet.face);
      continue;
    }
    const { carrier } = sheet;
    const flipped = sheet.flipped !== turned;
    let sheaf = sheaves.get(carrier)?.find((each) => each.flipped === flipped);
    if (!sheaf) append(sheaves, carrier, (sheaf = { carrier, flipped, uses: [] }));
    for (const use of uses) sheaf.uses.push(turned ? opposite(use) : use);
  }
  const touched = [...sheaves.values()].flat();
  for (const sheaf of touched) dropInnerEdges(sheaf, counts);
  joinEdges(touched, untouched, graph.tolerance);
  const rebuilt = touched.flatMap(({ carrier, flipped, uses }) => {
    if (uses.length === 0 && carrier.ranges[1][1] === Infinity) throw new RefusalError('a face has lost its edges');
    return groupLoops(traceLoops(uses, carrier, flipped), carrier, flipped);
  });
  const faces = [...untouched, ...rebuilt];
  const tolerance = Math.max(graph.tolerance, graph.looseness, ...graph.bodies.map((body) => body.tolerance));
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
  const forward = new Set(sheaf.uses.filter((use) => use.forward).map((use) => use.edge));
  const inner = new Set(
    sheaf.uses
      .filter((use) => !use.forward && forward.has(use.edge) && counts.get(use.edge) === 2)
      .map((use) => use.edge),
  );
  if (inner.size > 0) sheaf.uses = sheaf.uses.filter((use) => !inner.has(use.edge));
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
