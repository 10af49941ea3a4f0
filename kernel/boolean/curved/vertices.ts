import { inBox } from '../../geometry/boxes/box.js';
import { memoised } from '../../math/collections.js';
import { distance, dot, type Vec3 } from '../../math/vec3.js';
import { Vertex } from '../../topology/edge.js';
import { GraphNode, IntersectionGraph, OperandEdge, type OperandIndex } from './graph.js';

/** A direction along which no symmetry of the input lines vertices up. */
const SORTING_AXIS: Vec3 = [0.3719, 0.5347, 0.7587];

/** Makes a node of every vertex. Vertices of the two operands whose balls meet are one node. */
export function mergeVertices(graph: IntersectionGraph): void {
  const { tolerance, bodies } = graph;
  enlist(graph, 0, (vertex, thickness) => graph.addNode(vertex, thickness));
  const reach = tolerance + graph.faces[1].reduce((most, face) => Math.max(most, face.looseness), 0);
  const twinOf = twinFinder(
    graph.nodes.filter((node) => inBox(bodies[1].box, node.point, reach + node.tolerance)),
    tolerance,
  );
  enlist(graph, 1, (vertex, thickness) => twinOf(vertex.point, thickness) ?? graph.addNode(vertex, thickness));
}

function enlist(
  graph: IntersectionGraph,
  operand: OperandIndex,
  makeNode: (vertex: Vertex, thickness: number) => GraphNode,
): void {
  const edges = [...graph.edges[operand].values()];
  const thicknesses = thicknessesOf(edges);
  const nodeOf = memoised((vertex: Vertex) => makeNode(vertex, thicknesses.get(vertex) ?? 0));
  for (const edge of edges) {
    edge.addPave(edge.source.t0, nodeOf(edge.source.start));
    edge.addPave(edge.source.t1, nodeOf(edge.source.end));
  }
  // A pole is a vertex for as long as the operation lasts, so that no edge runs through one.
  for (const face of graph.faces[operand]) {
    for (const point of face.source.poles()) {
      const isThere = (node: GraphNode): boolean => distance(node.point, point) <= graph.tolerance + node.tolerance;
      (graph.nodes.find(isThere) ?? nodeOf(new Vertex(point))).enter(face);
    }
  }
}

/**
 * How far each loose vertex and its edges may be from their surfaces. Where faces are tangent, a vertex's ball can be far
 * wider, to reach edges that end beside it; that says nothing of where the boundary is.
 */
function thicknessesOf(edges: readonly OperandEdge[]): Map<Vertex, number> {
  const thicknesses = new Map<Vertex, number>();
  for (const { source, tolerance, faces } of edges) {
    for (const vertex of [source.start, source.end]) {
      if (tolerance === 0 && vertex.tolerance === 0) continue;
      const heights = faces.map(({ surface }) => 2 * Math.abs(surface.distance(vertex.point)));
      const own = Math.min(vertex.tolerance, Math.max(...heights));
      thicknesses.set(vertex, Math.max(thicknesses.get(vertex) ?? 0, tolerance, own));
    }
  }
  return thicknesses;
}

/** Finds the nearest of some nodes whose ball meets one about a point, and widens it to hold that. */
function twinFinder(
  nodes: readonly GraphNode[],
  tolerance: number,
): (point: Vec3, thickness: number) => GraphNode | undefined {
  const sorted = nodes.map((node) => ({ node, key: dot(node.point, SORTING_AXIS) })).sort((a, b) => a.key - b.key);
  const widest = nodes.reduce((most, node) => Math.max(most, node.tolerance), 0);
  const taken = new Set<GraphNode>();
  return (point, thickness) => {
    const [key, window] = [dot(point, SORTING_AXIS), tolerance + thickness + widest];
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].key < key - window) low = middle + 1;
      else high = middle;
    }
    let [twin, least]: [GraphNode | undefined, number] = [undefined, Infinity];
    for (; low < sorted.length && sorted[low].key <= key + window; low++) {
      const { node } = sorted[low];
      const apart = distance(node.point, point);
      // Looseness alone must not draw two vertices of one operand together.
      const reach = taken.has(node) ? tolerance : tolerance + thickness + node.tolerance;
      if (apart <= reach && apart < least) [twin, least] = [node, apart];
    }
    if (twin) taken.add(twin);
    twin?.widen(least > tolerance ? thickness + least : thickness);
    return twin;
  };
}
