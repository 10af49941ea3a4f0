import { indices } from '../../math/box-pairs.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import type { Subdivision } from '../subdivision.js';
import { windingNumbers } from '../winding.js';
import type { Encounter } from './encounter.js';
import { ALONG, INSIDE, OUTSIDE, UNKNOWN } from './location.js';
import { locateWing } from './wings.js';

/** The location of each loop of the subdivision, and of each face that was not cut. */
export interface Locations {
  readonly loops: Uint8Array;
  readonly faces: Uint8Array;
}

/**
 * Pieces that meet at a vertex or an edge off the other operand lie alike, and so form regions. A region takes its
 * location from the seams that bound it; only one with no seam needs a ray.
 */
export function classify(encounter: Encounter, cut: Subdivision): Locations {
  return new Classifier(encounter, cut).run();
}

class Classifier {
  /** Over the complex's vertices, then the subdivision's edges, then its loops. */
  private readonly regions: DisjointSets;
  private readonly locations: Uint8Array;
  private readonly firstEdge: number;
  private readonly firstLoop: number;

  constructor(
    private readonly encounter: Encounter,
    private readonly cut: Subdivision,
  ) {
    this.firstEdge = encounter.complex.vertexCount;
    this.firstLoop = this.firstEdge + cut.edges.size;
    this.regions = new DisjointSets(this.firstLoop + cut.loops.count);
    this.locations = new Uint8Array(this.firstLoop + cut.loops.count);
  }

  run(): Locations {
    const { encounter, cut } = this;
    for (const faces of encounter.near) this.joinWholeFaces(faces);
    for (let loop = 0; loop < cut.loops.count; loop++) this.joinLoop(loop);
    for (let loop = 0; loop < cut.loops.count; loop++) this.locateBySeams(loop);
    this.locateByRays(0);
    this.locateByRays(1);
    const loops = new Uint8Array(cut.loops.count);
    for (let loop = 0; loop < loops.length; loop++)
      loops[loop] = this.locations[this.regions.find(this.firstLoop + loop)];
    const faces = new Uint8Array(encounter.complex.faceCount).fill(OUTSIDE);
    for (const near of encounter.near) {
      for (let i = 0; i < near.length; i++) {
        faces[near[i]] = cut.slotOf[near[i]] === 0 ? this.locations[this.regionOfFace(near[i])] : UNKNOWN;
      }
    }
    return { loops, faces };
  }

  private regionOfFace(face: number): number {
    const { complex } = this.encounter;
    return this.regions.find(complex.corners[complex.firstCorner(face)]);
  }

  private joinWholeFaces(faces: Int32Array): void {
    const { complex } = this.encounter;
    const { corners } = complex;
    for (let i = 0; i < faces.length; i++) {
      if (this.cut.slotOf[faces[i]] !== 0) continue;
      const start = complex.firstCorner(faces[i]);
      const end = complex.firstCorner(faces[i] + 1);
      for (let c = start + 1; c < end; c++) this.regions.join(corners[start], corners[c]);
    }
  }

  private joinLoop(loop: number): void {
    const { cut, regions } = this;
    const { order, starts } = cut.loops;
    const node = this.firstLoop + loop;
    for (let i = starts[loop]; i < starts[loop + 1]; i++) {
      const h = order[i];
      if (cut.edgeOf[h] >= cut.seamCount) regions.join(this.firstEdge + cut.edgeOf[h], node);
      else if (!cut.contacts.inContact(cut.from[h])) regions.join(cut.from[h], node);
    }
  }

  /** Every seam is asked, so that decisions which disagree are found out. */
  private locateBySeams(loop: number): void {
    const { cut, locations } = this;
    const { order, starts } = cut.loops;
    const region = this.regions.find(this.firstLoop + loop);
    for (let i = starts[loop]; i < starts[loop + 1]; i++) {
      const h = order[i];
      if (cut.edgeOf[h] < 0 || cut.edgeOf[h] >= cut.seamCount) continue;
      const location = locateWing(cut, h, this.encounter.secondFace);
      // A loop on the other's boundary has only seams for edges, and so is a region by itself.
      const spreads = location >= ALONG && region !== this.firstLoop + loop;
      if (spreads || (locations[region] !== UNKNOWN && locations[region] !== location)) {
        throw cut.space.contradiction('a piece of a face would lie on both sides of the other operand', cut.from[h]);
      }
      locations[region] = location;
    }
  }

  private locateByRays(operand: number): void {
    const { cut, encounter } = this;
    const samples = new Map<number, number>();
    this.sampleUnknownRegions(encounter.near[operand], samples);
    if (samples.size === 0) return;
    const { secondFace, complex } = encounter;
    const others = operand === 0 ? indices(secondFace, complex.faceCount) : indices(0, secondFace);
    const windings = windingNumbers(cut.space, [...samples.values()], others);
    [...samples].forEach(([region, sample], i) => {
      if (windings[i] !== 0 && windings[i] !== 1)
        throw cut.space.contradiction('a point is neither in nor out', sample);
      this.locations[region] = windings[i] === 1 ? INSIDE : OUTSIDE;
    });
  }

  /** Finds a point for each region that has no location yet. */
  private sampleUnknownRegions(faces: Int32Array, samples: Map<number, number>): void {
    const { cut, locations } = this;
    const { complex } = this.encounter;
    const wanted = (region: number): boolean => locations[region] === UNKNOWN && !samples.has(region);
    for (let i = 0; i < faces.length; i++) {
      const slot = cut.slotOf[faces[i]] - 1;
      if (slot < 0) {
        const region = this.regionOfFace(faces[i]);
        if (wanted(region)) samples.set(region, complex.corners[complex.firstCorner(faces[i])]);
        continue;
      }
      for (let loop = cut.faceLoops[slot]; loop < cut.faceLoops[slot + 1]; loop++) {
        const region = this.regions.find(this.firstLoop + loop);
        if (wanted(region)) samples.set(region, this.sampleOf(loop));
      }
    }
  }

  /** A point of a loop without seams that is off the other operand. */
  private sampleOf(loop: number): number {
    const { cut } = this;
    const vertices = cut.loops.vertices(loop, cut);
    return (
      vertices.find((vertex) => !cut.contacts.inContact(vertex)) ?? cut.space.addMidpoint(vertices[0], vertices[1])
    );
  }
}
