import { EulerReplay } from '../format/euler-replay.js';
import type { EulerStep, HalfEdgeName } from '../format/euler-steps.js';
import { CaseError, type Point } from '../format/index.js';
import type { Random } from './random.js';

const edgeOf = (ring: readonly number[], i: number): HalfEdgeName => [
  ring[i % ring.length],
  ring[(i + 1) % ring.length],
];

/** Writes the steps of an `euler` shape. A face is named by the vertices of its outer ring. */
export class EulerScript {
  readonly steps: EulerStep[] = [];
  private readonly replay = new EulerReplay();

  /** Returns the number of the vertex that the step makes, if it makes one. */
  add(step: EulerStep): number {
    const vertex = this.replay.nextVertex;
    this.replay.apply(step);
    this.steps.push(step);
    return vertex;
  }

  lamina(points: readonly Point[]): number[] {
    return this.closePath(this.add({ op: 'mvfs', point: points[0] }), points);
  }

  inscribe(host: HalfEdgeName, points: readonly Point[]): number[] {
    const start = this.add({ op: 'mev', at: host, point: points[0] });
    this.add({ op: 'kemr', at: [host[0], start] });
    return this.closePath(start, points);
  }

  /** Moves a face up or down to the level `z`. */
  sweep(face: readonly number[], z: number): number[] {
    const moved = face.map((vertex, i) => {
      const [x, y] = this.replay.state.vertices[vertex];
      return this.add({ op: 'mev', at: edgeOf(face, i), point: [x, y, z] });
    });
    face.forEach((vertex, i) => {
      const to = i + 1 < face.length ? ([moved[i + 1], face[i + 1]] as const) : edgeOf(moved, 0);
      this.add({ op: 'mef', at: [moved[i], vertex], to });
    });
    return moved;
  }

  /** Replaces a face by a pyramid. */
  poke(face: readonly number[], point: Point): void {
    const apex = this.add({ op: 'mev', at: edgeOf(face, 0), point });
    for (let i = 1; i < face.length; i++) this.add({ op: 'mef', at: [apex, face[i - 1]], to: edgeOf(face, i) });
  }

  /** Cuts off a corner at which three edges meet, at the given part of each one's length. */
  chamfer(corner: number, part: number): void {
    const { vertices } = this.replay.state;
    const cuts = this.leaving(corner).map((at) => {
      const along = (axis: number): number =>
        vertices[corner][axis] + part * (vertices[at[1]][axis] - vertices[corner][axis]);
      return this.add({ op: 'semv', at, point: [along(0), along(1), along(2)] });
    });
    for (const cut of cuts) this.add({ op: 'mef', at: [cut, corner], to: this.after(this.after([cut, corner])) });
    this.add({ op: 'kef', at: [corner, cuts[0]] });
    this.add({ op: 'kef', at: [corner, cuts[1]] });
    this.add({ op: 'kev', at: [corner, cuts[2]] });
  }

  /** A random edit, taken back by its inverse operator or by `undo`; or a trip back through the history and forth. */
  detour(random: Random): void {
    if (random.chance(0.15)) return this.rewind(random.integer(1, 6));
    const [edit, inverse] = this.randomEdit(random);
    if (!this.attempt(edit)) return;
    if (!inverse || random.chance(0.3) || !this.attempt(inverse)) this.add({ op: 'undo' });
  }

  private rewind(count: number): void {
    for (let i = 0; i < 2 * count; i++) this.add({ op: i < count ? 'undo' : 'redo' });
  }

  private randomEdit(random: Random): [edit: EulerStep, inverse?: EulerStep] {
    const face = random.pick(this.replay.state.faces);
    const anyOf = (ring: readonly number[]): HalfEdgeName => edgeOf(ring, random.integer(0, ring.length - 1));
    const [at, to] = [anyOf(face[0]), anyOf(random.pick(face))];
    const [point, fresh] = [random.point(2), this.replay.nextVertex];
    return random.pick<[EulerStep, EulerStep?]>([
      [
        { op: 'mvfs', point },
        { op: 'kvfs', at: [fresh, fresh] },
      ],
      [
        { op: 'mev', at, point, until: random.pick(this.leaving(at[0])) },
        { op: 'kev', at: [fresh, at[0]] },
      ],
      [
        { op: 'semv', at, point },
        { op: 'jekv', at: [fresh, at[1]] },
      ],
      [
        { op: 'mef', at, to },
        { op: 'kef', at: [to[0], at[0]] },
      ],
      [
        { op: 'mekr', at, to },
        { op: 'kemr', at: [at[0], to[0]] },
      ],
      [
        { op: 'mfkrh', at: to },
        { op: 'kfmrh', at, to },
      ],
      [{ op: 'kef', at }],
      [{ op: 'kev', at }],
      [{ op: 'moveVertex', at, point }],
    ]);
  }

  private attempt(step: EulerStep): boolean {
    try {
      this.add(step);
      return true;
    } catch (error) {
      if (error instanceof CaseError) return false;
      throw error;
    }
  }

  private closePath(start: number, points: readonly Point[]): number[] {
    const ring = [start];
    const tip = (): HalfEdgeName => [ring[ring.length - 1], ring[Math.max(ring.length - 2, 0)]];
    for (const point of points.slice(1)) ring.push(this.add({ op: 'mev', at: tip(), point }));
    this.add({ op: 'mef', at: edgeOf(ring, 0), to: tip() });
    return ring;
  }

  private corners(vertex: number): { from: number; to: number }[] {
    const rings = this.replay.state.faces.flat().filter((ring) => ring.includes(vertex));
    return rings.map((ring) => {
      const i = ring.indexOf(vertex);
      return { from: ring[(i + ring.length - 1) % ring.length], to: ring[(i + 1) % ring.length] };
    });
  }

  private leaving(vertex: number): HalfEdgeName[] {
    return this.corners(vertex).map(({ to }) => [vertex, to]);
  }

  private after([start, end]: HalfEdgeName): HalfEdgeName {
    return [end, this.corners(end).filter(({ from }) => from === start)[0].to];
  }
}
