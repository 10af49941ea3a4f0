import { inBox } from '../../geometry/boxes/box.js';
import { Partition } from '../../math/partition.js';
import { distance, dot, type Vec3 } from '../../math/vec3.js';
import { Vertex } from '../../topology/edge.js';
import { GraphNode, IntersectionGraph, OperandFace, type OperandIndex } from './graph.js';

/** A direction along which no symmetry of the input lines vertices up. */
const SORTING_AXIS: Vec3 = [0.3719, 0.5347, 0.7587];

/** A vertex of an operand. */
interface Corner {
  readonly vertex: Vertex;
  readonly operand: OperandIndex;
  /**
   * How far it and its edges may be from their surfaces. Where faces are tangent, a vertex's ball can be far wider, to reach
   * edges that end beside it; that says nothing of where the boundary is.
   */
  thickness: number;
  node?: GraphNode;
}

/** Makes a node of every vertex. Where the operands meet, vertices that cannot be told apart are one node. */
export function mergeVertices(graph: IntersectionGraph): void {
  const corners = ([0, 1] as const).map((operand) => cornersOf(graph, operand));
  const all = corners.flatMap((own) => [...own.values()]);
  for (const cluster of clustersOf(graph, all).classes(all)) {
    const node = graph.addNode(cluster[0].vertex);
    for (const corner of cluster) {
      const apart = distance(corner.vertex.point, node.point);
      node.widen(apart > graph.tolerance ? corner.thickness + apart : corner.thickness);
      graph.noteMerged('vertices', node.point, apart);
      corner.node = node;
    }
  }
  for (const operand of [0, 1] as const) {
    for (const edge of graph.edges[operand].values()) {
      const { start, end, range } = edge.source;
      [start, end].forEach((vertex, k) => {
        const node = corners[operand].get(vertex)?.node;
        if (node) edge.addPave(range[k], node);
      });
    }
  }
  for (const face of graph.faces.flat()) addPoles(graph, face);
}

/** A pole is a vertex for as long as the operation lasts, so that no edge runs through one. */
function addPoles(graph: IntersectionGraph, face: OperandFace): void {
  for (const point of face.source.poles()) {
    const isThere = (node: GraphNode): boolean => distance(node.point, point) <= graph.tolerance + node.tolerance;
    (graph.nodes.find(isThere) ?? graph.addNode(new Vertex(point))).enter(face);
  }
}

function cornersOf(graph: IntersectionGraph, operand: OperandIndex): Map<Vertex, Corner> {
  const corners = new Map<Vertex, Corner>();
  for (const { source, tolerance, faces } of graph.edges[operand].values()) {
    for (const vertex of [source.start, source.end]) {
      const corner = corners.get(vertex) ?? { vertex, operand, thickness: 0 };
      corners.set(vertex, corner);
      if (tolerance === 0 && vertex.tolerance === 0) continue;
      const heights = faces.map(({ surface }) => 2 * Math.abs(surface.distance(vertex.point)));
      corner.thickness = Math.max(corner.thickness, tolerance, Math.min(vertex.tolerance, Math.max(...heights)));
    }
  }
  return corners;
}

/** Two loose vertices of one operand become one only where the other passes through them. */
function clustersOf({ bodies, faces, tolerance }: IntersectionGraph, corners: readonly Corner[]): Partition<Corner> {
  const reach = faces.map((own) => own.reduce((most, face) => Math.max(most, face.looseness), 0));
  const window = tolerance + reach[0] + reach[1];
  const sorted = corners
    .filter(({ vertex, operand }) => inBox(bodies[1 - operand].box, vertex.point, 2 * window))
    .map((corner) => ({ corner, key: dot(corner.vertex.point, SORTING_AXIS) }))
    .sort((a, b) => a.key - b.key);
  const isTouched = ({ vertex, operand, thickness }: Corner): boolean =>
    faces[1 - operand].some((face) => face.holds(vertex.point, tolerance + thickness));
  const clusters = new Partition<Corner>();
  sorted.forEach(({ corner: a, key }, i) => {
    for (let k = i + 1; k < sorted.length && sorted[k].key <= key + window; k++) {
      const b = sorted[k].corner;
      const apart = distance(a.vertex.point, b.vertex.point);
      if (apart > tolerance + a.thickness + b.thickness) continue;
      if (a.operand !== b.operand || apart <= tolerance || isTouched(a) || isTouched(b)) clusters.join(a, b);
    }
  });
  return clusters;
}
