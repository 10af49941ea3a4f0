/**
 * Where the surfaces are nearly tangent, the gap between them is modelled by a polynomial. If that has a ridge, the cell
 * is charted on each side of it, so that strips as thin as need be can follow it. None of this is a proof.
 */
import type { Bernstein } from '../../math/bernstein.js';
import { approximate, interpolate, lobattoNodes } from '../../math/chebyshev.js';
import { valueAt } from '../../math/univariate.js';
import { cross, distance, dot, norm, type Vec2 } from '../../math/vec3.js';
import type { Scales } from '../scales.js';
import {
  clipArc,
  fit,
  coefficientRange,
  oriented,
  unprovedArc,
  type IntersectionArc,
  type SingularBall,
} from './arc.js';
import { contour, placed, rangesWithZero, zeroAcross } from './contour.js';
import { gathered, isClearAround, spotsOf, type Flat } from './critical.js';
import {
  normalsAt,
  PARAMETERS,
  pointOf,
  speedsAt,
  withParameter,
  type ParameterCell,
  type DistanceField,
  type CellEstimate,
  type PatchPair,
  type Sample,
} from './pair.js';

const MODEL_DEGREE = 12;
const MAX_RIDGE_ORDER = 6;
/** In cells of subdivision: the work of making a model, and of contouring one in vain. */
const MODEL_COST = 15;
const FAILURE_COST = 300;

/** From the unit square to the first patch's parameters. */
type Chart = (x: number, y: number) => Vec2;

interface Ridge {
  axis: number;
  order: number;
  /** The derivative one order lower, whose zeros are the ridge. */
  guide: Bernstein;
}

export function resolveContact(
  pair: PatchPair,
  cell: ParameterCell,
  look: CellEstimate,
  scales: Scales,
  spend: (cells: number) => void,
): { arcs: IntersectionArc[]; spots: SingularBall[] } | 'coincident' | undefined {
  const contact = new Contact(pair, cell, scales, spend);
  const [u0, u1, v0, v1] = widened(cell.box, look.extents, 1e-4 * pair.size);
  const chart: Chart = (x, y) => [u0 + x * (u1 - u0), v0 + y * (v1 - v0)];
  const f = contact.model(chart);
  if (!f) return undefined;
  if (f.magnitude <= 2 * scales.tolerance && pair.coincide(cell)) return 'coincident';
  if (!contact.resolve(f, chart)) return undefined;
  const flats = gathered(pair, contact.flats);
  // A flat that runs across the cell is a curve of contact whose ridge smaller cells will find.
  const widest = look.level
    ? 0.02 * pair.size
    : Math.min(0.02 * pair.size, 0.15 * Math.max(look.extents[0], look.extents[1]));
  if (flats.some(({ radius }) => !(radius < widest))) return undefined;
  const spots = spotsOf(pair, contact.field, flats, scales);
  return { arcs: contact.arcs, spots: [...contact.poles, ...spots].filter((spot) => belongs(spot, cell.own, scales)) };
}

/** The box with an eighth or more to spare on each side, and no thinner than `least` or a quarter of its length. */
function widened(box: readonly number[], extents: readonly number[], least: number): number[] {
  const wanted = Math.max(extents[0] / 4, extents[1] / 4, least);
  return [0, 1].flatMap((k) => {
    const width = box[2 * k + 1] - box[2 * k];
    const extra = Math.min(0.2, width * Math.max(0, wanted / extents[k] - 1));
    return [box[2 * k] - 0.16 * width - 0.47 * extra, box[2 * k + 1] + 0.19 * width + 0.53 * extra];
  });
}

function belongs({ pair, sample, point, radius }: SingularBall, own: readonly number[], { margin }: Scales): boolean {
  const speeds = speedsAt(pair, sample);
  const beyond = own.map(
    (at, side) => (side & 1 ? 1 : -1) * (sample[PARAMETERS + (side >> 1)] - at) * speeds[side >> 1],
  );
  const outside = pair.fences.map(({ normal, offset }) => dot(normal, point) - offset - margin);
  return [...beyond, ...outside].every((distance) => distance <= radius / 2);
}

/** The lowest derivative that keeps one sign, and its axis. At order k, each line that way has at most k zeros. */
function ridgeOf(f: Bernstein, flat: number): Ridge | undefined {
  let lower = [f, f];
  for (let order = 1; order <= MAX_RIDGE_ORDER; order++) {
    const next = lower.map((g, axis) => g.derivative(axis));
    const least = next.map(({ coefficients }) => {
      const [low, high] = coefficientRange(coefficients);
      return Math.max(0, low, -high) > 0.2 * Math.max(-low, high) ? Math.max(low, -high) : 0;
    });
    const axis = least[0] > least[1] ? 0 : 1;
    const strong = least[axis] > 10 * flat && least[axis] > 0.02 * next[1 - axis].magnitude;
    if (strong) return { axis, order, guide: lower[axis] };
    lower = next;
  }
  return undefined;
}

class Contact {
  readonly arcs: IntersectionArc[] = [];
  readonly flats: Flat[] = [];
  readonly poles: SingularBall[] = [];
  readonly field: DistanceField;
  private readonly flat: number;

  constructor(
    private readonly pair: PatchPair,
    private readonly cell: ParameterCell,
    private readonly scales: Scales,
    private readonly spend: (cells: number) => void,
  ) {
    this.field = pair.field(cell);
    this.flat = 12 * pair.noise;
  }

  model(chart: Chart): Bernstein | undefined {
    this.spend(MODEL_COST);
    return approximate((x, y) => this.field.gap(...chart(x, y)), MODEL_DEGREE, this.pair.noise);
  }

  resolve(f: Bernstein, chart: Chart): boolean {
    const [low, high] = coefficientRange(f.coefficients);
    if (low > this.scales.tolerance || high < -this.scales.tolerance) return true;
    const ridge = ridgeOf(f, this.flat);
    if (!ridge || ridge.order === 1) return this.contour(f, chart);
    if (this.followRidges(f, chart, ridge)) return true;
    this.arcs.length = this.flats.length = this.poles.length = 0;
    return this.contour(f, chart);
  }

  private followRidges(f: Bernstein, chart: Chart, { axis, order, guide }: Ridge): boolean {
    return rangesWithZero(guide, axis, 0.04, 0.96).every(({ range: [from, to], zero }) => {
      const along = (x: number): number => from + x * (to - from);
      const strip: Chart = (x, y) => chart(...placed(axis, y, along(x)));
      if (zero) return this.followRidge(strip, (x) => zeroAcross(guide, axis, along(x)), order);
      // The ridge passes outside the cell here: contour the cell's own part of the chart.
      const part = f.restricted(1 - axis, from, to).restricted(axis, 0.1, 0.9);
      return this.contour(part, (x, y) => (axis === 0 ? strip(y, 0.1 + 0.8 * x) : strip(x, 0.1 + 0.8 * y)));
    });
  }

  /** `crest` gives the ridge's y for each x of the chart. */
  private followRidge(chart: Chart, crest: (x: number) => number, order: number): boolean {
    const smooth = interpolate(lobattoNodes(8).map(crest));
    if (smooth.tail > 1e-5) return false;
    const sides = [0, 1].map((edge): Chart => (x, t) => {
      const y = valueAt(smooth.coefficients, x);
      return chart(x, y + t * (edge - y));
    });
    const onCrest = (x: number): Vec2 => chart(x, crest(x));
    const starts = this.touchesAlong(onCrest, order) ? sides.map((side) => this.bandEdge(side)) : undefined;
    if (starts) {
      const band = Math.max(...sides.map((side, k) => this.apart(side(0.5, 0), side(0.5, starts[k]))));
      if (!this.addRidge(onCrest, band, order)) return false;
    }
    return sides.every((side, k) => {
      const start = starts?.[k] ?? 0;
      if (start >= 1 || (starts && order === 2)) return true;
      const beyond: Chart = (x, t) => side(x, start + t * (1 - start));
      const f = this.model(beyond);
      return f !== undefined && this.contour(f, beyond);
    });
  }

  /** Whether the gap along a ridge is within the tolerance, and steady enough to stay so over the whole patch. */
  private touchesAlong(ridge: (x: number) => Vec2, order: number): boolean {
    const { pair, field } = this;
    const { tolerance } = this.scales;
    const gaps = lobattoNodes(8).map((x) => field.gap(...ridge(x)));
    const [low, high] = [Math.min(...gaps), Math.max(...gaps)];
    const share = this.apart(ridge(0), ridge(1)) / pair.size;
    if (!(Math.max(-low, high) <= tolerance && high - low <= 8 * tolerance * share + this.flat)) return false;
    if (order % 2 === 1) return share > 0.08 || [0, 1].every((x) => !this.isSlanted(field.lift(...ridge(x))));
    // The middle of a flat point of contact looks the same from close by.
    return share > 0.08 || !isClearAround(pair, field, ridge(0.5), 0.08 * pair.size, 0, tolerance);
  }

  /** How far from the ridge, on one side, the gap has left the tolerance. */
  private bandEdge(side: Chart): number {
    let t = 1e-7;
    const inBand = (x: number): boolean => Math.abs(this.field.gap(...side(x, t))) <= 1.5 * this.scales.tolerance;
    while (t < 30 && [0, 0.5, 1].some(inBand)) t *= 1.6;
    return t;
  }

  private addRidge(ridge: (x: number) => Vec2, band: number, order: number): boolean {
    const { pair, scales } = this;
    const sample = this.field.lift(...ridge(0.5));
    const [[u0, v0], [u1, v1]] = [ridge(0), ridge(1)];
    if (this.apart(ridge(0), ridge(1)) < 1e-5 * pair.size * Math.hypot(u1 - u0, v1 - v0)) {
      this.poles.push({ point: pointOf(sample), radius: 2 * band, pair, sample, located: true });
      return true;
    }
    const onEdge = this.alongEdge(ridge, Math.min(band / 4, 1e-3 * this.apart(ridge(0), ridge(1))));
    return this.addCurve(
      onEdge ?? ridge,
      scales.accuracy / 100,
      order > 2 && this.isSlanted(sample) ? undefined : band,
    );
  }

  /**
   * The edge of either patch that runs within `reach` of a ridge, if it touches too. A flat ridge is known less exactly
   * than the margin, so it would wander in and out of a patch whose edge it follows.
   */
  private alongEdge(ridge: (x: number) => Vec2, reach: number): ((x: number) => Vec2) | undefined {
    const { pair, field } = this;
    const samples = [0.5, 0, 1].map((x) => field.lift(...ridge(x)));
    const edges = samples[0].slice(PARAMETERS).map((t) => (t < 0.5 ? 0 : 1));
    const k = speedsAt(pair, samples[0]).findIndex((speed, i) =>
      samples.every((sample) => Math.abs(sample[PARAMETERS + i] - edges[i]) * speed <= reach),
    );
    if (k < 0) return undefined;
    const edge = (x: number): Vec2 => withParameter(pair, field.lift(...ridge(x)), k, edges[k]);
    return [0.5, 0, 1].every((x) => Math.abs(field.gap(...edge(x))) <= this.scales.tolerance) ? edge : undefined;
  }

  /** On a ridge of order three or more, the surfaces may still cross at an angle. */
  private isSlanted(sample: Sample): boolean {
    return norm(cross(...normalsAt(this.pair, sample))) > Math.sqrt(this.scales.tolerance / this.pair.size) / 100;
  }

  private contour(f: Bernstein, chart: Chart): boolean {
    const { scales } = this;
    const found = contour(f, scales.tolerance, this.flat);
    if (!found) {
      this.spend(FAILURE_COST);
      return false;
    }
    for (const { low, high } of found.plateaus) {
      const centre = chart((low[0] + high[0]) / 2, (low[1] + high[1]) / 2);
      const radius = Math.max(this.apart(chart(...low), centre), this.apart(chart(...high), centre));
      this.flats.push({ centre, radius });
    }
    const reach = this.apart(chart(0, 0), chart(1, 1)) + this.apart(chart(0, 1), chart(1, 0));
    return found.strands.every(({ at, blur }) =>
      this.addCurve((t) => chart(...at(t)), scales.accuracy / 10 + blur * reach),
    );
  }

  private addCurve(curve: (t: number) => Vec2, accuracy: number, band?: number, depth = 4): boolean {
    const { pair } = this;
    const fitted = fit((t) => this.field.lift(...curve(t)), pair.size);
    if (!fitted) return false;
    if (fitted.tail > accuracy && depth > 0) {
      return [0, 1].every((half) => this.addCurve((t) => curve((half + t) / 2), accuracy, band, depth - 1));
    }
    const whole = { pair, channels: fitted.channels, bound: 0, proved: false };
    for (const { channels } of clipArc(whole, this.cell.own, this.scales.margin)) {
      const arc = unprovedArc(pair, channels);
      if (!Number.isFinite(arc.bound)) return false;
      this.arcs.push(band === undefined ? oriented(arc) : { ...arc, band });
    }
    return true;
  }

  private apart(from: Vec2, to: Vec2): number {
    return distance(this.pair.a.frameAt(...from)[0], this.pair.a.frameAt(...to)[0]);
  }
}
