import { cross, dot, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import type { Polyhedron } from './polyhedron.js';

/** Covers the rounding of a product of unit axes, so that nearly parallel edges give no false parting axis. */
const AXIS_NOISE = 1e-12;

/**
 * A node this many times longer than it is wide is parted into its sides, while their normals differ by `LEAST_TURN`.
 * Cut into lengths, every piece would hold each long face that runs through it.
 */
const SLENDER = 16;
const LEAST_TURN = 0.25;

/** A box along axes of its own (Gottschalk, Lin and Manocha 1996), round some faces. */
export interface OrientedNode {
  readonly axes: readonly Vec3[];
  readonly centre: Vec3;
  readonly reach: Vec3;
  readonly faces: Int32Array;
  /** The group that all of its faces are in, or -1. */
  readonly group: number;
  halves?: readonly [OrientedNode, OrientedNode];
}

/** A hierarchy of boxes that lie along the faces in them. A node is halved when a search first needs that. */
export class OrientedTree {
  /** Each face's longest edge, as two vertices, and its length. */
  private readonly spines: Int32Array;
  private readonly lengths: Float64Array;

  /**
   * @param margin faces this far apart count as meeting
   * @param groups for each face, a vertex that the others of its group have too, or -1. Groups are kept together.
   */
  constructor(
    private readonly complex: Polyhedron,
    private readonly margin: number,
    private readonly groups: Int32Array,
  ) {
    const { faceCount, faceLoops, loopCorners, corners } = complex;
    this.spines = new Int32Array(2 * faceCount);
    this.lengths = new Float64Array(faceCount);
    for (let face = 0; face < faceCount; face++) {
      const end = loopCorners[faceLoops[face] + 1];
      for (let c = complex.firstCorner(face), u = corners[end - 1]; c < end; u = corners[c++]) {
        const length = norm(sub(complex.point(u), complex.point(corners[c])));
        if (length <= this.lengths[face]) continue;
        this.lengths[face] = length;
        this.spines[2 * face] = u;
        this.spines[2 * face + 1] = corners[c];
      }
    }
  }

  /** It reorders `faces`, which must not be empty. */
  nodeOf(faces: Int32Array): OrientedNode {
    const { complex, groups, lengths } = this;
    const { positions: p, corners } = complex;
    let longest = faces[0];
    let group = groups[longest];
    for (const face of faces) {
      if (lengths[face] > lengths[longest]) longest = face;
      if (groups[face] !== group) group = -1;
    }
    const axes = this.axesOf(longest);
    const [middle, reach] = [
      [0, 0, 0],
      [0, 0, 0],
    ] as [number, number, number][];
    axes.forEach(([x, y, z], k) => {
      let least = Infinity;
      let greatest = -Infinity;
      for (let i = 0; i < faces.length; i++) {
        for (let c = complex.firstCorner(faces[i]), end = complex.firstCorner(faces[i] + 1); c < end; c++) {
          const height = x * p[3 * corners[c]] + y * p[3 * corners[c] + 1] + z * p[3 * corners[c] + 2];
          if (height < least) least = height;
          if (height > greatest) greatest = height;
        }
      }
      middle[k] = (least + greatest) / 2;
      reach[k] = (greatest - least + this.margin) / 2;
    });
    const along = (k: number): number => middle[0] * axes[0][k] + middle[1] * axes[1][k] + middle[2] * axes[2][k];
    return { axes, centre: [along(0), along(1), along(2)], reach, faces, group, halves: undefined };
  }

  private axesOf(face: number): Vec3[] {
    const { complex, spines, lengths } = this;
    const spine = sub(complex.point(spines[2 * face + 1]), complex.point(spines[2 * face]));
    const along: Vec3 = lengths[face] > 0 ? scale(spine, 1 / lengths[face]) : [1, 0, 0];
    // A face with no area has no normal, and then any direction across it will do.
    const guides: Vec3[] = [complex.normal(face), [1, 0, 0], [0, 1, 0]];
    const across = guides.map((guide) => cross(guide, along)).find((side) => norm(side) > 0.5) as Vec3;
    const side = scale(across, 1 / norm(across));
    return [along, side, cross(along, side)];
  }

  halvesOf(node: OrientedNode): readonly [OrientedNode, OrientedNode] {
    if (node.halves) return node.halves;
    const { faces } = node;
    const { groups, spines, complex } = this;
    const p = complex.positions;
    const heightOf = (u: number, v: number, [x, y, z]: Vec3): number =>
      (x * (p[3 * u] + p[3 * v]) + y * (p[3 * u + 1] + p[3 * v + 1]) + z * (p[3 * u + 2] + p[3 * v + 2])) / 2;
    const byPlace: Measure = (face, axis) => heightOf(spines[2 * face], spines[2 * face + 1], axis);
    const byFan: Measure = (face, axis) =>
      groups[face] < 0 ? byPlace(face, axis) : heightOf(groups[face], groups[face], axis);
    const byNormal: Measure = (face, axis) => dot(complex.normal(face), axis);
    const [, middling, longest] = node.reach.toSorted((a, b) => a - b);
    const split =
      (longest > SLENDER * middling && part(node, byNormal, LEAST_TURN)) ||
      (node.group < 0 && part(node, byFan, 0)) ||
      part(node, byPlace, 0) ||
      faces.length >> 1;
    return (node.halves = [this.nodeOf(faces.subarray(0, split)), this.nodeOf(faces.subarray(split))]);
  }
}

type Measure = (face: number, axis: Vec3) => number;

/**
 * Moves to the front the faces that measure less than the mean, along the axis where they spread most.
 * Returns how many; 0 if they spread no more than `least`.
 */
function part({ faces, axes }: OrientedNode, measure: Measure, least: number): number {
  let [best, widest, mean] = [axes[0], least, -Infinity];
  for (const axis of axes) {
    let [low, high, sum] = [Infinity, -Infinity, 0];
    for (let i = 0; i < faces.length; i++) {
      const value = measure(faces[i], axis);
      low = Math.min(low, value);
      high = Math.max(high, value);
      sum += value;
    }
    if (high - low > widest) [best, widest, mean] = [axis, high - low, sum / faces.length];
  }
  let split = 0;
  for (let i = 0; i < faces.length; i++) {
    const face = faces[i];
    if (!(measure(face, best) < mean)) continue;
    faces[i] = faces[split];
    faces[split++] = face;
  }
  return split % faces.length;
}

const turn = new Float64Array(9);
const size = new Float64Array(9);
const offset = new Float64Array(3);

/** Whether none of the fifteen axes that could part two boxes does. */
export function nodesMeet(a: OrientedNode, b: OrientedNode): boolean {
  const between = sub(b.centre, a.centre);
  const { reach: r } = a;
  const { reach: s } = b;
  for (let i = 0; i < 3; i++) {
    offset[i] = dot(between, a.axes[i]);
    for (let j = 0; j < 3; j++) size[3 * i + j] = Math.abs((turn[3 * i + j] = dot(a.axes[i], b.axes[j]))) + AXIS_NOISE;
    if (Math.abs(offset[i]) > r[i] + s[0] * size[3 * i] + s[1] * size[3 * i + 1] + s[2] * size[3 * i + 2]) return false;
  }
  for (let j = 0; j < 3; j++) {
    if (Math.abs(dot(between, b.axes[j])) > s[j] + r[0] * size[j] + r[1] * size[3 + j] + r[2] * size[6 + j])
      return false;
  }
  for (let i = 0; i < 3; i++) {
    const k = (i + 1) % 3;
    const l = (i + 2) % 3;
    for (let j = 0; j < 3; j++) {
      const m = (j + 1) % 3;
      const n = (j + 2) % 3;
      const room = r[k] * size[3 * l + j] + r[l] * size[3 * k + j] + s[m] * size[3 * i + n] + s[n] * size[3 * i + m];
      if (Math.abs(offset[l] * turn[3 * k + j] - offset[k] * turn[3 * l + j]) > room) return false;
    }
  }
  return true;
}
