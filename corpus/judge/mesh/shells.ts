import type { Mesh, Point } from '../../format/index.js';
import { cross, dot, minus, normalize } from '../space/vectors.js';
import { measureTriangles, type Surface, type Triangle } from './surface.js';

/** An edge that more triangles run along one way than the other. */
export interface UnmatchedEdge {
  from: Point;
  to: Point;
  /** Odd at a hole; even where a triangle is turned over. */
  surplus: number;
}

export interface Shells {
  unmatched: UnmatchedEdge[];
  /** Connected pieces of the interior. */
  solids: number;
  /** False if sheets lie so close that rounding could have changed `solids`. */
  certain: boolean;
  /** True if two shells share a vertex. */
  touching: boolean;
  /** The triangles of each shell. */
  parts: Triangle[][];
  /** How many edges have more than two triangles. */
  junctions: number;
}

/**
 * Joins triangles along their edges. Vertices at one place count as one, so it makes no difference whether solids that
 * touch share their vertices or double them.
 */
export function findShells(mesh: Mesh, surface: Surface): Shells {
  const corners = weld(mesh);
  const next = (half: number) => (half % 3 === 2 ? half - 2 : half + 1);
  const cornerAt = (half: number) => surface.vertices[mesh.triangles[half]] ?? ([0, 0, 0] as const);
  const groups = new Groups(surface.triangles.length);
  const result: Shells = { unmatched: [], solids: 0, certain: true, touching: false, parts: [], junctions: 0 };
  for (const halves of edgesOf(corners, mesh.positions.length / 3)) {
    const [first] = halves;
    const runsAlong = (half: number) => corners[half] === corners[first];
    const surplus = halves.reduce((sum, half) => sum + (runsAlong(half) ? 1 : -1), 0);
    if (surplus !== 0)
      result.unmatched.push({ from: cornerAt(first), to: cornerAt(next(first)), surplus: Math.abs(surplus) });
    else if (halves.length === 2) groups.join(Math.floor(first / 3), Math.floor(halves[1] / 3));
    else {
      const fins = halves.map((half) => ({ half, tip: cornerAt(next(next(half))), along: runsAlong(half) }));
      const sorted = sortAround(cornerAt(first), cornerAt(next(first)), fins);
      result.certain &&= sorted.certain;
      result.junctions++;
      // Turning by the right hand about the edge, the solid lies just before each triangle that runs along it.
      sorted.fins.forEach(({ half, along }, i) => {
        if (along)
          groups.join(Math.floor(half / 3), Math.floor(sorted.fins[(i + halves.length - 1) % halves.length].half / 3));
      });
    }
  }
  const shellAt = new Int32Array(mesh.positions.length / 3).fill(-1);
  corners.forEach((vertex, half) => {
    const shell = groups.root(Math.floor(half / 3));
    result.touching ||= shellAt[vertex] >= 0 && shellAt[vertex] !== shell;
    shellAt[vertex] = shell;
  });
  result.parts = [...groups.partition(surface.triangles)];
  for (const shell of result.parts) {
    // A piece has one outer shell. Its cavities have negative volumes.
    const { volume, volumeError } = measureTriangles(shell);
    if (volume > volumeError) result.solids++;
    else if (volume >= -volumeError && shell.length > 1) result.certain = false;
  }
  return result;
}

/** For each corner of each triangle, the first vertex that is at the same place. */
function weld({ positions, triangles }: Mesh): Uint32Array {
  const count = positions.length / 3;
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 2)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  // Adding 0 turns -0 into 0.
  const words = new Int32Array(positions.map((x) => x + 0).buffer);
  const first = new Uint32Array(count);
  for (let vertex = 0; vertex < count; vertex++) {
    let hash = 0;
    for (let k = 0; k < 6; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[6 * vertex + k], 0x9e3779b1);
    for (let slot = (hash ^ (hash >>> 16)) & mask; ; slot = (slot + 1) & mask) {
      if (table[slot] < 0) table[slot] = vertex;
      const other = 3 * table[slot];
      const own = 3 * vertex;
      if (
        positions[other] !== positions[own] ||
        positions[other + 1] !== positions[own + 1] ||
        positions[other + 2] !== positions[own + 2]
      )
        continue;
      first[vertex] = table[slot];
      break;
    }
  }
  return triangles.map((vertex) => first[vertex]);
}

/** The half-edges of each edge, each named by the corner at which it starts. Collapsed triangles have none. */
function edgesOf(corners: Uint32Array, vertexCount: number): Iterable<number[]> {
  const edges = new Map<number, number[]>();
  for (let at = 0; at < corners.length; at += 3) {
    if (corners[at] === corners[at + 1] || corners[at + 1] === corners[at + 2] || corners[at] === corners[at + 2])
      continue;
    for (let k = 0; k < 3; k++) {
      const from = corners[at + k];
      const to = corners[at + ((k + 1) % 3)];
      const key = Math.min(from, to) * vertexCount + Math.max(from, to);
      const halves = edges.get(key);
      if (halves) halves.push(at + k);
      else edges.set(key, [at + k]);
    }
  }
  return edges.values();
}

function sortAround<Fin extends { tip: Point; along: boolean }>(from: Point, to: Point, fins: Fin[]) {
  const axis = normalize(minus(to, from));
  const up = normalize(cross(axis, Math.abs(axis[0]) < 0.6 ? [1, 0.13, 0.29] : [0.13, 1, 0.29]));
  const right = cross(up, axis);
  const angleOf = ({ tip }: Fin) => Math.atan2(dot(minus(tip, from), up), dot(minus(tip, from), right));
  // Of two that coincide, the solid ends at one before it begins at the other.
  const keyed = fins
    .map((fin) => ({ fin, angle: angleOf(fin) + (fin.along ? 0 : 1e-12) }))
    .sort((a, b) => a.angle - b.angle);
  const certain = keyed.every(
    ({ fin, angle }, i) => i === 0 || (angle - keyed[i - 1].angle > 1e-6 && fin.along !== keyed[i - 1].fin.along),
  );
  return { fins: keyed.map(({ fin }) => fin), certain };
}

/** Disjoint sets of the numbers from 0. */
export class Groups {
  private readonly parent: number[] = [];

  constructor(count: number) {
    for (let i = 0; i < count; i++) this.parent.push(i);
  }

  join(a: number, b: number): void {
    this.parent[this.root(a)] = this.root(b);
  }

  partition(items: readonly Triangle[]): Iterable<Triangle[]> {
    const parts = new Map<number, Triangle[]>();
    items.forEach((item, index) => {
      const part = parts.get(this.root(index));
      if (part) part.push(item);
      else parts.set(this.root(index), [item]);
    });
    return parts.values();
  }

  root(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) {
      parent[member] = parent[parent[member]];
      member = parent[member];
    }
    return member;
  }
}
