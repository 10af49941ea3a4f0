import { determinant, type Point } from '../../format/index.js';
import type { Patch } from '../solid/truth.js';
import { diagonal } from '../space/box.js';
import { along, times } from '../space/vectors.js';
import type { Cast, Caster } from './caster.js';
import { gaussRule, kronrodRule } from './quadrature.js';
import { distortionOf } from './scene.js';
import type { Panel, Survey } from './survey.js';

/**
 * Where each integral over the boundary lies in a list of sums. With x the point and n the outward normal: the area
 * with and without the sheets that nudging makes, then n, then each xᵢ·nⱼ, then x·(x·n).
 */
export const slots = { allArea: 0, firmArea: 1, normal: 2, flux: 5, moment: 14, count: 17 } as const;

export interface Integral {
  sums: Float64Array;
  /** The error of each sum. */
  errors: Float64Array;
  patches: Patch[];
}

const alongLines = gaussRule(3);
const alongArcs = gaussRule(9);
/** The gap between the two rules that is accepted, as a share of the area of a body's side. */
const accuracy = 5e-8;
const deepestSplit = 10;

/** Integrates over the pieces of one face that bound the result. */
export class FaceIntegrator {
  private readonly caster: Caster;
  private readonly known = new Map<string, Integral>();
  private readonly element = new Float64Array(6);
  private readonly scale: number;
  private readonly goal: number;
  /** Stretching makes the area of an arc's surroundings vary quickly, so arcs are then taken in parts. */
  private readonly parts: number;

  constructor(readonly survey: Survey) {
    this.caster = survey.caster;
    const { body, face } = this.caster.placed;
    this.scale = Math.abs(determinant(body.matrix));
    const { size } = this.caster.scene;
    const { box } = body.primitive.field;
    const [, breadth, length] = [0, 1, 2].map((k) => box[k + 3] - box[k]).sort((a, b) => a - b);
    // A patch is cut into many cells, and cuts a face beside it into many panels, whose errors add up.
    const share = face.partial ? (diagonal(face.box) / diagonal(box)) ** 2 / 10 : 1 / (1 + 10 * this.caster.cellsNear);
    this.goal = accuracy * share * size * Math.min(size, (body.size * breadth) / length);
    this.parts = face.round ? Math.min(64, Math.ceil(2 * distortionOf(body) - 1.01)) : 1;
  }

  /** A ray that belies its panel sends the survey back to work, a few times at most. */
  integrate(): Integral[] {
    for (let round = 1; ; round++) {
      const integrals = this.survey.panels().flatMap((panel) => (panel.pattern === '' ? [] : [this.overPanel(panel)]));
      if (this.survey.settled || round === 4) return integrals;
    }
  }

  private overPanel(panel: Panel): Integral {
    const key = `${panel.from} ${panel.to}`;
    let integral = this.known.get(key);
    if (integral) return integral;
    integral = { sums: new Float64Array(slots.count), errors: new Float64Array(slots.count), patches: [] };
    const width = panel.to - panel.from;
    if (width < 16 * this.survey.precision) this.addRay(this.caster.cast(panel.from + width / 2), width, integral.sums);
    else this.refine(panel, 0, 1, 0, integral);
    this.known.set(key, integral);
    return integral;
  }

  /** Spans open and close like a square root at a panel's ends. Easing in and out of it makes that smooth. */
  private refine(panel: Panel, from: number, to: number, depth: number, into: Integral): void {
    const width = panel.to - panel.from;
    const sums = new Float64Array(slots.count);
    const gap = new Float64Array(slots.count);
    const one = new Float64Array(slots.count);
    let belied = false;
    const casts = kronrodRule.map(({ at, weight, coarseWeight }) => {
      const s = from + at * (to - from);
      const cast = this.caster.cast(panel.from + width * s * s * (3 - 2 * s));
      this.survey.check(cast, panel);
      belied ||= cast.pattern !== panel.pattern;
      this.addRay(cast, width * 6 * s * (1 - s) * (to - from), one.fill(0));
      for (let k = 0; k < slots.count; k++) {
        sums[k] += weight * one[k];
        gap[k] += (weight - coarseWeight) * one[k];
      }
      return cast;
    });
    const { size } = this.caster.scene;
    const error = gap.reduce(
      (most, part, k) => (k < slots.moment ? Math.max(most, Math.abs(part) / (k < slots.flux ? 1 : size)) : most),
      0,
    );
    if (error > this.goal && depth < (belied ? 4 : deepestSplit)) {
      this.refine(panel, from, (from + to) / 2, depth + 1, into);
      this.refine(panel, (from + to) / 2, to, depth + 1, into);
      return;
    }
    sums.forEach((part, k) => (into.sums[k] += part));
    gap.forEach((part, k) => (into.errors[k] += Math.abs(part)));
    for (const [index, outermost] of [
      [4, 0],
      [9, casts.length - 1],
    ])
      this.addPatches(casts[index], casts[outermost], sums[slots.allArea] / 2, into.patches);
  }

  private addRay({ u, spans }: Cast, width: number, sums: Float64Array): void {
    const { face, body } = this.caster.placed;
    const { matrix: m, inverse: n } = body;
    const e = this.element;
    for (const { from, to, sign, firmSign } of spans) {
      const start = face.even(from);
      const step = (face.even(to) - start) / this.parts;
      for (let part = 0; part < this.parts; part++) {
        for (const { at, weight } of face.round ? alongArcs : alongLines) {
          face.element(u, start + (part + at) * step, e);
          const factor = sign * this.scale * weight * step * width;
          const nx = factor * (n[0] * e[3] + n[4] * e[4] + n[8] * e[5]);
          const ny = factor * (n[1] * e[3] + n[5] * e[4] + n[9] * e[5]);
          const nz = factor * (n[2] * e[3] + n[6] * e[4] + n[10] * e[5]);
          const x = m[0] * e[0] + m[1] * e[1] + m[2] * e[2] + m[3];
          const y = m[4] * e[0] + m[5] * e[1] + m[6] * e[2] + m[7];
          const z = m[8] * e[0] + m[9] * e[1] + m[10] * e[2] + m[11];
          const area = Math.sqrt(nx * nx + ny * ny + nz * nz);
          sums[slots.allArea] += area;
          sums[slots.firmArea] += area * sign * firmSign;
          addTimes(sums, slots.normal, 1, nx, ny, nz);
          addTimes(sums, slots.flux, x, nx, ny, nz);
          addTimes(sums, slots.flux + 3, y, nx, ny, nz);
          addTimes(sums, slots.flux + 6, z, nx, ny, nz);
          addTimes(sums, slots.moment, x * nx + y * ny + z * nz, x, y, z);
        }
      }
    }
  }

  /** One for each span of a ray. Its `rim` is on the panel's `outermost` ray. */
  private addPatches({ u, spans, pattern }: Cast, outermost: Cast, area: number, patches: Patch[]): void {
    const { caster } = this;
    const { face } = caster.placed;
    const inModel = (point: Point) => along(point, caster.scene.origin, 1);
    for (const [index, { from, to, sign, firmSign }] of spans.entries()) {
      const [start, end] = [face.even(from), face.even(to)];
      const { point, normal } = caster.frameAt(u, start + (0.2 + 0.6 * ((patches.length * 0.618) % 1)) * (end - start));
      const corners = () => [start, end].map((s) => inModel(caster.frameAt(u, s).point));
      const outer = outermost.pattern === pattern ? outermost.spans.slice(index, index + 1) : outermost.spans;
      const rim = () =>
        outer.map((span) => inModel(caster.frameAt(outermost.u, face.even((span.from + span.to) / 2)).point));
      const faint = firmSign === 0 && outermost.pattern === pattern;
      patches.push({ point: inModel(point), normal: times(normal, sign), area, corners, rim, faint });
    }
  }
}

function addTimes(sums: Float64Array, at: number, factor: number, x: number, y: number, z: number): void {
  sums[at] += factor * x;
  sums[at + 1] += factor * y;
  sums[at + 2] += factor * z;
}
