import { ChebyshevCurve } from '../../geometry/chebyshev-curve.js';
import { dropOnto } from '../../geometry/face-surface.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { distance, lerp } from '../../math/vec3.js';
import { Edge } from '../../topology/edge.js';
import { FacePair } from './face-pair.js';
import { GraphNode } from './graph.js';
import { bridgeBetween } from './section/fit.js';

/**
 * Where two surfaces keep within the tolerance of each other no curve can be traced, and any will do. So a node that the
 * section curves have left out is joined to the nearest one in the same contact.
 */
export function bridgeContacts(faces: FacePair): void {
  const nodes = faces.nodes();
  if (nodes.length < 2) return;
  for (const node of nodes) {
    if (!isLeftOut(faces, node)) continue;
    const apart = (other: GraphNode): number => distance(other.point, node.point);
    const other = nodes.toSorted((p, q) => apart(p) - apart(q)).find((each) => canBridge(faces, node, each));
    if (!other) continue;
    const curve = new ChebyshevCurve([bridgeBetween(faces.surfaces, node.point, other.point)], false);
    faces.addLink(new Edge(curve, 0, 1, node.vertex, other.vertex), node, other);
  }
}

/** Curves may end on the boundary of a face. Inside both they go on, so an even number of ends meet there. */
function isLeftOut(faces: FacePair, node: GraphNode): boolean {
  const ends = node.links.reduce((sum, link) => sum + (faces.has(link) ? (link.start === link.end ? 2 : 1) : 0), 0);
  const isOnBoundary = node.links.some(({ bounds }) => bounds.includes(faces.a) || bounds.includes(faces.b));
  return ends === 0 || (ends % 2 === 1 && !isOnBoundary);
}

function canBridge({ a, b, surfaces }: FacePair, from: GraphNode, to: GraphNode): boolean {
  if (from === to || from.links.some((link) => link.joins(from, to))) return false;
  const middle = dropOnto(surfaces.a, lerp(from.point, to.point, OFF_CENTRE));
  return (
    distance(from.point, to.point) <= surfaces.radiusAt(middle) / 2 &&
    surfaces.isInContact(from.point, to.point, surfaces.tolerance + Math.max(from.tolerance, to.tolerance)) &&
    a.contains(middle) &&
    b.contains(middle)
  );
}
