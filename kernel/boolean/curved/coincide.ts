import { addScaled, dot, normalize, type Vec3 } from '../../math/vec3.js';
import type { Face } from '../../topology/curved/body.js';
import { diagonalOf } from '../../geometry/boxes/box.js';
import { dropOnto, type Carrier } from '../../topology/curved/carrier.js';
import { Partition } from '../../topology/curved/partition.js';
import { Patch } from '../../topology/curved/patch.js';
import { steps } from '../../topology/curved/series.js';
import type { Graph, Sheet } from './graph.js';

const SHARES = [0, 1, 0.2113, 0.4637, 0.7591];

/** Gives faces that lie on one surface, within the tolerance, the carrier of the largest of them. */
export function shareCarriers(graph: Graph): void {
  const classes = new Partition<Sheet>();
  const sizeOf = (sheet: Sheet): number => diagonalOf(sheet.face.box);
  const shared = new Set<Sheet>();
  for (const [a, b] of graph.pairs) {
    const [large, small] = sizeOf(a) >= sizeOf(b) ? [a, b] : [b, a];
    if (!liesOn(small.face, large.carrier, graph.tolerance)) continue;
    classes.join(a, b);
    shared.add(a).add(b);
  }
  for (const sheets of classes.classes(shared)) {
    const { carrier } = sheets.reduce((largest, sheet) => (sizeOf(sheet) > sizeOf(largest) ? sheet : largest));
    for (const sheet of sheets) {
      if (sheet.carrier === carrier) continue;
      const point = sheet.face.region.samplePoint(0);
      sheet.flipped = dot(sheet.face.outwardNormal(point), carrier.normal(point)) < 0;
      sheet.carrier = carrier;
    }
  }
  for (const [a, b] of graph.pairs) {
    if (a.carrier !== b.carrier && !overlaps(a, b, graph.tolerance) && !overlaps(b, a, graph.tolerance)) continue;
    a.twins.push(b);
    b.twins.push(a);
  }
}

/** A patch ends at its sides, so it may share only a part of its surface with another face. Each then keeps its carrier. */
function overlaps({ carrier: patch }: Sheet, { carrier }: Sheet, tolerance: number): boolean {
  if (!(patch instanceof Patch)) return false;
  const [us, vs] = patch.domain.map(([low, high]) => steps(low, high, (high - low) / 11));
  const points = us.flatMap((u) => vs.map((v) => patch.jet(u, v).point));
  const isOver = (point: Vec3): boolean =>
    !(carrier instanceof Patch) || (carrier.clearance(point) === 0 && carrier.covers(point));
  const over = points.filter(isOver);
  if (over.length === 0 || over.some((point) => Math.abs(carrier.distance(point)) > tolerance)) return false;
  const inner = over.filter((point) => patch.radiusAt(point) > tolerance);
  return inner.length > 0 && inner.every((point) => agreesAround(patch, carrier, point, tolerance));
}

/** Tells a shared area from a shared side. */
function agreesAround(patch: Patch, carrier: Carrier, point: Vec3, tolerance: number): boolean {
  const { du, dv } = patch.jet(...patch.uv(point));
  return [du, dv].every((direction) => {
    const beside = dropOnto(patch, addScaled(point, normalize(direction), 0.01 * patch.radiusAt(point)));
    return Math.abs(carrier.distance(beside)) <= tolerance;
  });
}

/** Low degree makes a grid over the face decisive: surfaces that agree on it agree between. */
export function liesOn(face: Face, carrier: Carrier, tolerance: number): boolean {
  if (face.carrier === carrier) return true;
  if (face.carrier.degree !== carrier.degree) return false;
  if (carrier instanceof Patch && !face.loops.flat().every(({ edge }) => carrier.covers(edge.start.point)))
    return false;
  const corner = face.loops.at(0)?.[0].edge.start.point;
  if (corner && Math.abs(carrier.distance(corner)) > 2 * tolerance) return false;
  const { region } = face;
  const [[u0, u1], [v0, v1]] = region.window();
  return SHARES.every((s) =>
    SHARES.every(
      (t) => Math.abs(carrier.distance(region.chart.jet(u0 + s * (u1 - u0), v0 + t * (v1 - v0)).point)) <= tolerance,
    ),
  );
}
