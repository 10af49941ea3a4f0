/** A corner of a polygon in a plane, and the vertex of the mesh that it stands for. */
export interface Corner {
  readonly vertex: number;
  readonly x: number;
  readonly y: number;
}

class Node implements Corner {
  before: Node = this;
  after: Node = this;
  clipped = false;

  constructor(
    readonly vertex: number,
    readonly x: number,
    readonly y: number,
  ) {}
}

const turn = (a: Corner, b: Corner, c: Corner): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

const lengthOf = (a: Corner, b: Corner): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

export function twiceAreaOf(ring: readonly Corner[]): number {
  let sum = 0;
  for (let i = 2; i < ring.length; i++) sum += turn(ring[0], ring[i - 1], ring[i]);
  return sum;
}

export function encloses(ring: readonly Corner[], { x, y }: Corner): boolean {
  let inside = false;
  ring.forEach((a, i) => {
    const b = ring[(i + 1) % ring.length];
    if (a.y < y !== b.y < y && x < a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y)) inside = !inside;
  });
  return inside;
}

/**
 * Appends the triangles of a counter-clockwise polygon with clockwise holes, short diagonals first. The chords of a sliver
 * may cross each other, so this never gives up: whatever the positions, the triangles have the rings for their boundary.
 */
export function clipEars(outer: readonly Corner[], holes: readonly (readonly Corner[])[], triangles: number[]): void {
  const nodes = link(outer);
  const rightmost = holes.map(link).map((ring) => ({ ring, tip: ring.reduce((a, b) => (b.x > a.x ? b : a)) }));
  for (const { ring, tip } of rightmost.sort((a, b) => b.tip.x - a.tip.x))
    nodes.push(...ring, ...bridge(nearestVisible(nodes, tip), tip));
  const sorted = nodes.toSorted((a, b) => a.x - b.x);
  let left = nodes.length;
  const clip = (node: Node): void => {
    const { before, after } = node;
    if (new Set([before.vertex, node.vertex, after.vertex]).size === 3)
      triangles.push(before.vertex, node.vertex, after.vertex);
    before.after = after;
    after.before = before;
    node.clipped = true;
    left--;
  };
  for (let [limit, alive] = [0, nodes]; left > 2; alive = alive.filter((node) => !node.clipped)) {
    const count = left;
    let next = Infinity;
    for (const node of alive) {
      const diagonal = lengthOf(node.before, node.after);
      if (diagonal > limit) next = Math.min(next, diagonal);
      else if (left > 2 && isEar(node, sorted)) clip(node);
    }
    if (left < count) continue;
    if (next < Infinity) limit = 1.4 * next;
    else clip(alive.reduce((a, b) => (harmOf(b) < harmOf(a) ? b : a)));
  }
}

/** Corners in a straight line differ from it by rounding, up to this share of its length, and must count as on it. */
const STRAIGHT = 1e-11;

/** How far the triangle at a corner reaches from its longest side. */
function harmOf(node: Node): number {
  const { before, after } = node;
  return (
    Math.abs(turn(before, node, after)) /
    Math.max(lengthOf(before, node), lengthOf(node, after), lengthOf(before, after), Number.MIN_VALUE)
  );
}

function link(ring: readonly Corner[]): Node[] {
  const nodes = ring.map(({ vertex, x, y }) => new Node(vertex, x, y));
  nodes.forEach((node, i) => {
    node.after = nodes[(i + 1) % nodes.length];
    node.after.before = node;
  });
  return nodes;
}

function isEar(node: Node, sorted: readonly Node[]): boolean {
  const { before, after } = node;
  const diagonal = lengthOf(before, after);
  const margin = STRAIGHT * diagonal * diagonal;
  if (turn(before, node, after) <= margin) return false;
  const [low, high] = [Math.min(before.x, node.x, after.x), Math.max(before.x, node.x, after.x)];
  let [first, end] = [0, sorted.length];
  while (first < end) {
    const middle = (first + end) >> 1;
    if (sorted[middle].x < low - STRAIGHT * diagonal) first = middle + 1;
    else end = middle;
  }
  for (let i = first; i < sorted.length && sorted[i].x <= high + STRAIGHT * diagonal; i++) {
    const other = sorted[i];
    if (
      other.clipped ||
      other.vertex === node.vertex ||
      other.vertex === before.vertex ||
      other.vertex === after.vertex
    )
      continue;
    if (turn(after, before, other) >= -margin && turn(before, node, other) > 0 && turn(node, after, other) > 0)
      return false;
  }
  return opensTowards(before, after) && opensTowards(after, before);
}

/** Whether the way from a corner to a point starts inside the polygon, or along its boundary. */
function opensTowards(node: Node, target: Corner): boolean {
  const [leftOfIncoming, leftOfOutgoing] = [turn(node.before, node, target) >= 0, turn(node, node.after, target) >= 0];
  return turn(node.before, node, node.after) >= 0 ? leftOfIncoming && leftOfOutgoing : leftOfIncoming || leftOfOutgoing;
}

/** Holes are joined from right to left, so only the polygon so far can be in the way of a bridge to the right. */
function nearestVisible(nodes: readonly Node[], tip: Node): Node {
  const isBlocked = (node: Node): boolean =>
    nodes.some(
      (a) => turn(tip, node, a) * turn(tip, node, a.after) < 0 && turn(a, a.after, tip) * turn(a, a.after, node) < 0,
    );
  let [nearest, least] = [nodes[0], Infinity];
  for (const node of nodes) {
    const length = lengthOf(node, tip);
    if (length < least && node.x >= tip.x && opensTowards(node, tip)) [nearest, least] = [node, length];
  }
  if (least < Infinity && !isBlocked(nearest)) return nearest;
  const ranked = nodes.filter((node) => node.x >= tip.x).sort((a, b) => lengthOf(a, tip) - lengthOf(b, tip));
  return ranked.find((node) => opensTowards(node, tip) && !isBlocked(node)) ?? ranked.at(0) ?? nodes[0];
}

/** Splices a hole into the polygon along a diagonal that is walked both ways; returns the doubled corners. */
function bridge(shore: Node, tip: Node): Node[] {
  const [back, landing] = [tip, shore].map(({ vertex, x, y }) => new Node(vertex, x, y));
  const chain = [tip.before, back, landing, shore.after];
  for (let i = 1; i < chain.length; i++) [chain[i - 1].after, chain[i].before] = [chain[i], chain[i - 1]];
  shore.after = tip;
  tip.before = shore;
  return [back, landing];
}
