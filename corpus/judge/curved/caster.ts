import { applyMatrix, composeMatrices, identityMatrix, type Matrix, type Point } from '../../format/index.js';
import { boxesMeet } from '../space/box.js';
import { along, mapNormal } from '../space/vectors.js';
import { mapRay, pointOfRay, segment, type Implicit, type Ray } from './implicit.js';
import type { Body, PlacedFace, PlacedSurface, Scene } from './scene.js';

/** A stretch of a ray that lies on the result's boundary. */
export interface Span {
  from: number;
  to: number;
  /** 1 if the face's own normal points out of the result, and -1 if into it. */
  sign: number;
  /** The same, seen from a little way off: 0 on a sheet or gap that only the nudges have made. */
  firmSign: number;
  /** The surfaces at which it starts and ends, unless it does so with the ray. */
  start?: PlacedSurface;
  end?: PlacedSurface;
}

export interface Cast {
  u: number;
  spans: Span[];
  /** Equal for rays that meet the same surfaces in the same order. Between such rays all is smooth. */
  pattern: string;
}

/** Another body as one face sees it; or, for a trimmed face, its own body. */
export interface Neighbour {
  body: Body;
  /** From the face's coordinates to the body's. */
  matrix: Matrix;
  surfaces: PlacedSurface[];
  /** Whether one of the surfaces all but coincides with the face. */
  flush: boolean;
}

interface Change {
  t: number;
  body: number;
  state: number;
  surface: PlacedSurface;
}

/** The bits of a state: just behind the face, just in front, well behind, and well in front. */
const everywhere = 0b1111;
const behind = 0b0101;
/** "Well" is this many times the nudge. */
const sheetDepth = 5;

/** The thickest sheet that may fail to be firm, once both its sides have been nudged. */
export const thinnestSheet = ({ blur }: Scene): number => (sheetDepth + 2) * blur;

/** Casts the rays of one face through the whole tree. */
export class Caster {
  readonly neighbours: Neighbour[] = [];
  /** How many cells of other bodies' curved patches are near the face. */
  readonly cellsNear: number = 0;
  private readonly states: Uint8Array;
  private readonly element = new Float64Array(6);

  constructor(
    readonly scene: Scene,
    readonly placed: PlacedFace,
  ) {
    const { body: own, face, box } = placed;
    this.states = new Uint8Array(scene.bodies.length);
    this.states[own.index] = behind;
    for (const body of scene.bodies) {
      if (body === own ? !face.trim : !boxesMeet(body.box, box)) continue;
      const near = body.faces.filter((other) => other.surface !== placed.surface && boxesMeet(other.box, box));
      const matrix = body === own ? identityMatrix : composeMatrices(own.matrix, body.inverse);
      const neighbour = { body, matrix, surfaces: [...new Set(near.map(({ surface }) => surface))], flush: false };
      neighbour.flush = body !== own && neighbour.surfaces.some((surface) => this.isFlushWith(body, surface));
      this.neighbours.push(neighbour);
      this.cellsNear += near.filter(({ surface }) => surface.implicit.bounded).length;
    }
  }

  cast(u: number): Cast {
    const ray = this.placed.face.ray(u);
    const changes: Change[] = [];
    for (const neighbour of this.neighbours) this.follow(neighbour, ray, u, changes);
    if (changes.length > 1) changes.sort((a, b) => a.t - b.t);
    const spans: Span[] = [];
    let pattern = '';
    let open = this.spanFrom(-1, undefined);
    const close = (to: number, end?: PlacedSurface) => {
      if (open.sign === 0) return;
      open.to = to;
      open.end = end;
      spans.push(open);
      pattern += `${open.start?.id}:${3 * open.sign + open.firmSign}:${end?.id} `;
    };
    for (const { t, body, state, surface } of changes) {
      this.states[body] = state;
      const next = this.spanFrom(t, surface);
      if (next.sign === open.sign && next.firmSign === open.firmSign) continue;
      close(t, surface);
      open = next;
    }
    close(1);
    return { u, spans, pattern };
  }

  /** A point of the face and its own outward unit normal, in the scene's coordinates. */
  frameAt(u: number, s: number): { point: Point; normal: Point } {
    const { body, face } = this.placed;
    const e = this.element;
    face.element(u, s, e);
    return { point: applyMatrix(body.matrix, [e[0], e[1], e[2]]), normal: mapNormal(body.inverse, [e[3], e[4], e[5]]) };
  }

  private spanFrom(from: number, start: PlacedSurface | undefined): Span {
    const result = this.scene.evaluate(this.states);
    const sign = (result & 1) - ((result >> 1) & 1);
    return {
      from,
      to: 1,
      sign,
      firmSign: sign === 0 ? 0 : ((result >> 2) & 1) - ((result >> 3) & 1),
      start,
      end: undefined,
    };
  }

  /** Sets a body's state at the start of the ray, and notes where that changes. */
  private follow(neighbour: Neighbour, ownRay: Ray, u: number, changes: Change[]): void {
    const ray = mapRay(neighbour.matrix, ownRay);
    const hits: { t: number; surface: PlacedSurface }[] = [];
    for (const surface of neighbour.surfaces)
      for (const t of surface.implicit.crossings(ray)) hits.push({ t, surface });
    if (hits.length > 1) hits.sort((a, b) => a.t - b.t);
    const body = neighbour.body.index;
    let last = 0;
    for (let i = 0; i <= hits.length; i++) {
      const from = i === 0 ? -1 : hits[i - 1].t;
      const state = this.stateBetween(neighbour, ray, u, from, i === hits.length ? 1 : hits[i].t);
      if (i === 0) this.states[body] = state;
      else if (state !== last) changes.push({ t: from, body, state, surface: hits[i - 1].surface });
      last = state;
    }
  }

  private stateBetween({ body, flush, surfaces }: Neighbour, ray: Ray, u: number, from: number, to: number): number {
    const { face, body: own } = this.placed;
    // Off the middle, which is where symmetric shapes touch.
    const t = from + 0.4631 * (to - from);
    if (body === own) return face.trim?.covers(pointOfRay(ray, t)) ? behind : 0;
    const state = body.primitive.contains(pointOfRay(ray, t)) ? everywhere : 0;
    // A patch may coincide with only part of a face.
    const runsAlong = ({ implicit }: PlacedSurface) =>
      implicit.bounded &&
      [0.21, 0.83].every((at) => this.grazes(body, implicit, u, face.even(from + at * (to - from))));
    if (!flush && !surfaces.some(runsAlong)) return state;
    const [back, front] = this.straddle(body, u, face.even(t));
    return (
      (state & 0b11) | (body.primitive.contains(back) ? 0b0100 : 0) | (body.primitive.contains(front) ? 0b1000 : 0)
    );
  }

  /** Points well behind and well in front of the face, in another body's coordinates. */
  private straddle(body: Body, u: number, s: number): [Point, Point] {
    const { point, normal } = this.frameAt(u, s);
    const depth = sheetDepth * this.scene.blur;
    return [
      applyMatrix(body.inverse, along(point, normal, -depth)),
      applyMatrix(body.inverse, along(point, normal, depth)),
    ];
  }

  private isFlushWith(body: Body, { implicit }: PlacedSurface): boolean {
    const spots = [
      [0.13, 0.21],
      [0.41, 0.83],
      [0.77, 0.47],
    ];
    return spots.every(([u, s]) => this.grazes(body, implicit, u, s));
  }

  /** Whether a surface passes between the points well behind and well in front of the face. */
  private grazes(body: Body, implicit: Implicit, u: number, s: number): boolean {
    return implicit.crossings(segment(...this.straddle(body, u, s))).length > 0;
  }
}
