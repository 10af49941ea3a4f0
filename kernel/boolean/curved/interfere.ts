import { boundsOverlap } from '../../geometry/bounds.js';
import { inBox } from '../../geometry/boxes/box.js';
import { steepness, type Contact } from '../../intersect/contacts.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { GraphNode, IntersectionGraph, OperandEdge, OperandFace, type Pave } from './graph.js';

/** Finds every vertex of either operand on the edges and faces of the other. */
export function placeVertices(graph: IntersectionGraph): void {
  const { tolerance } = graph;
  for (const operand of [0, 1] as const) {
    for (const point of graph.bodies[operand].contacts) {
      if (!inBox(graph.bodies[1 - operand].box, point, tolerance)) continue;
      const node = nodeNear(graph.nodes, point, tolerance) ?? graph.addNode(new Vertex(point));
      for (const face of graph.faces[operand]) place(node, face, tolerance);
    }
  }
  for (const node of graph.nodes) {
    const known = node.faces.size;
    spread(node, tolerance);
    if (node.faces.size === known) continue;
    const heights = [...node.faces].slice(known).map(({ surface }) => Math.abs(surface.distance(node.point)));
    graph.noteMerged('vertex-face', node.point, Math.max(...heights));
  }
}

/** The nearest node whose ball is within reach of a point. */
function nodeNear(nodes: Iterable<GraphNode>, point: Vec3, reach: number): GraphNode | undefined {
  let [nearest, least]: [GraphNode | undefined, number] = [undefined, Infinity];
  for (const node of nodes) {
    const apart = distance(node.point, point);
    if (apart <= reach + node.tolerance && apart < least) [nearest, least] = [node, apart];
  }
  return nearest;
}

/** Tries a node on every face that could meet one that it lies on. */
export function spread(node: GraphNode, tolerance: number): void {
  const tried = new Set<OperandFace>();
  const reach = tolerance + node.tolerance;
  for (const { partners } of node.faces) {
    for (const face of partners) {
      if (!inBox(face.box, node.point, reach) || tried.has(face)) continue;
      tried.add(face);
      place(node, face, reach);
    }
  }
}

function place(node: GraphNode, face: OperandFace, reach: number): void {
  const { point } = node;
  if (!inBox(face.box, point, reach)) return;
  const height = Math.abs(face.surface.distance(point));
  if (height > reach + face.looseness) return;
  for (const edge of face.edges) {
    const within = reach + edge.tolerance;
    if (!inBox(edge.source.box, point, within) || edge.passes(node)) continue;
    const t = innerFoot(edge.source, point, within);
    if (t !== undefined) pave(edge, t, node, within);
  }
  if (height <= reach && !face.nodes.has(node) && face.contains(point)) node.enter(face);
}

/** The parameter of a point's foot, if that is within reach and at neither end. */
function innerFoot(edge: Edge, point: Vec3, reach: number): number | undefined {
  const t = edge.locate(point);
  return t > edge.t0 && t < edge.t1 && distance(edge.curve.point(t), point) <= reach ? t : undefined;
}

/** An edge that has been split already has its link split there. */
function pave(edge: OperandEdge, t: number, node: GraphNode, reach: number): void {
  edge.addPave(t, node);
  if (edge.parts.some(({ link }) => link.start === node || link.end === node)) return;
  for (const { link } of edge.parts) {
    const foot = innerFoot(link.edge, node.point, 3 * reach);
    if (foot !== undefined) return link.splitAt(foot, node);
  }
}

interface Interference {
  readonly edge: OperandEdge;
  readonly face: OperandFace;
  readonly contact: Contact;
  readonly point: Vec3;
  /** The sine of the angle between them. */
  readonly sharpness: number;
}

/** A touch is found from a derivative, and so is fixed as well as a crossing at this small angle. */
const SHARPNESS_OF_TOUCH = 1e-5;

/**
 * Finds where the edges of each operand meet the faces of the other. One point is often found several ways, so the ways that
 * fix it best go first, and the others take the node that is already there.
 */
export function crossEdges(graph: IntersectionGraph): void {
  const { tolerance } = graph;
  const interferences = [...interferencesOf(graph)].sort((a, b) => b.sharpness - a.sharpness);
  for (const { edge, face, contact, point } of interferences) {
    const reach = tolerance + edge.tolerance;
    const isThere = ({ t, node }: Pave): boolean =>
      t > contact.from &&
      t < contact.to &&
      (node.faces.has(face) || Math.abs(face.surface.distance(node.point)) <= tolerance + node.tolerance);
    // A node far along a contact does not stand for its crossing, from which a section curve will start.
    const slack = graph.blurAt(edge.tolerance);
    const pavesThere = edge.paves.filter(
      (pave) => isThere(pave) && distance(pave.node.point, point) <= graph.blurAt(pave.node.tolerance),
    );
    if (pavesThere.some(({ node }) => node.faces.has(face)) || !face.holds(point, reach)) continue;
    if (pavesThere.length > 0 && face.hasEdgeNear(point, slack)) continue;
    const node = nodeNear(face.nodes, point, reach) ?? graph.addNode(new Vertex(point));
    if (!edge.passes(node)) edge.addPave(contact.t, node);
    node.enter(face);
    spread(node, tolerance);
  }
}

function* interferencesOf({ edges, tolerance }: IntersectionGraph): Generator<Interference> {
  for (const edge of [...edges[0].values(), ...edges[1].values()]) {
    const { curve, box } = edge.source;
    const reach = tolerance + edge.tolerance;
    for (const face of edge.faces[0].partners) {
      if (!boundsOverlap(box, face.box, reach)) continue;
      for (const contact of edge.contactsWith(face.surface, tolerance)) {
        if (contact.kind === 'along' || contact.kind === 'end') continue;
        const point = curve.point(contact.t);
        if (!inBox(face.box, point, reach)) continue;
        const sharpness =
          contact.kind === 'touch' ? SHARPNESS_OF_TOUCH : Math.abs(steepness(curve, contact.t, face.surface));
        yield { edge, face, contact, point, sharpness };
      }
    }
  }
}
