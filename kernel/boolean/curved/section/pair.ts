import type { Bounds } from '../../../geometry/bounds.js';
import { diagonalOf, inBox, magnitudeOf } from '../../../geometry/boxes/box.js';
import { POINT_ROUNDING } from '../../../geometry/chebyshev-curve.js';
import { cuspOf, dropOnto, type FaceSurface } from '../../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../../geometry/nurbs-face-surface.js';
import { INNER_FRACTIONS } from '../../../math/sampling.js';
import { addScaled, cross, distance, dot, lerp, norm, scale, sub, type Vec3 } from '../../../math/vec3.js';

/** A point of the intersection. `strength` is the sine of the angle between the surfaces there. */
export interface SectionPoint {
  readonly point: Vec3;
  /** Along the cross product of the normals, so it never flips on one branch, and is opposite on the next. */
  readonly tangent: Vec3;
  readonly strength: number;
}

/** Points further apart than this share of the size, or of a radius, are never one. */
const NEARBY = 0.1;

/** In roundings of a distance: the shallowest feature that can be followed, and the spread of a settled point. */
const [RESOLUTION, SCATTER] = [200, 40];

/** The share of the tolerance to which a curve is fitted across the knots of a NURBS surface. */
const NURBS_ACCURACY = 1 / 50;

/** The funnel of a cusp must be this many resolutions wide for a curve to be followed in it. */
const LEAST_FUNNEL = 1000;

/** Normals whose product is this near to 1 are at an angle that rounding hides from Newton's method. */
const PARALLEL = 1e-8;

/** The step of a difference of normals, as a share of the size or the radius. */
const NORMAL_STEP = 1e-4;

/** Surfaces that cross at a greater angle part by far more than any resolution. */
const NEVER_FAINT = 1e-3;

/** Two surfaces, in the box where their faces can meet. */
export class SurfacePair {
  readonly size: number;
  /** The rounding error of a distance. */
  readonly noise: number;
  /** The shallowest feature that can be followed. */
  readonly resolution: number;
  /** How closely a fitted curve keeps to both surfaces. Across the knots of a patch, more would cost many pieces. */
  readonly accuracy: number;
  /** The most that `b` has been bent to pass through the pins. */
  bend = 0;
  private pins: { point: Vec3; height: number }[] = [];

  constructor(
    readonly a: FaceSurface,
    readonly b: FaceSurface,
    readonly box: Bounds,
    readonly tolerance: number,
    readonly magnitude = magnitudeOf(box),
  ) {
    this.size = diagonalOf(box);
    this.noise = POINT_ROUNDING * magnitude;
    this.resolution = RESOLUTION * this.noise;
    this.accuracy = Math.max(this.resolution, b.kind === 'nurbs' ? NURBS_ACCURACY * tolerance : 0);
  }

  /**
   * Bends `b`, by no more than the tolerance, to pass exactly through these points of `a`. Vertices that were accepted
   * within the tolerance then lie on the curves to the last digit, and a near tangency becomes a true node.
   */
  pin(points: readonly Vec3[]): void {
    const pins = points.map((point) => ({ point, height: this.b.distance(point) }));
    this.bend = pins.reduce((most, { height }) => Math.max(most, Math.abs(height)), 0);
    this.pins = this.bend > 2 * this.noise ? pins : [];
  }

  /** The height of a point above `b`. */
  gap(point: Vec3): number {
    return this.pins.length === 0 ? this.b.distance(point) : this.b.distance(point) - this.lift(point).height;
  }

  radiusAt(point: Vec3): number {
    return Math.min(this.a.radiusAt(point), this.b.radiusAt(point));
  }

  /** Whether a point is so far down the funnel of a cusp that the funnel is narrower than can be told. */
  isInCusp(point: Vec3): boolean {
    const width = Math.max(this.tolerance, LEAST_FUNNEL * this.resolution);
    return [this.a, this.b].some((surface) => {
      const cusp = cuspOf(surface);
      return cusp && this.holds(cusp) && distance(cusp, point) ** 2 <= 2 * width * norm(surface.jet(0, 0).dv);
    });
  }

  holds(point: Vec3, tolerance = this.tolerance): boolean {
    return Math.abs(this.a.distance(point)) <= tolerance && Math.abs(this.b.distance(point)) <= tolerance;
  }

  /** Whether curves are still of interest at a point. */
  covers(point: Vec3): boolean {
    return (
      inBox(this.box, point) &&
      [this.a, this.b].every((each) => !(each instanceof NurbsFaceSurface) || each.covers(point))
    );
  }

  /** Whether two points of the intersection are one, in that the surfaces never part between them. */
  together(p: Vec3, q: Vec3, looseness = 0): boolean {
    const [apart, tolerance] = [distance(p, q), this.tolerance + looseness];
    if (apart <= 2 * tolerance + 2 * looseness) return true;
    return apart <= NEARBY * Math.min(this.size, this.radiusAt(p)) && this.isBridge(p, q, tolerance);
  }

  /**
   * Whether a point of the intersection is there only because the surfaces keep within a tolerance of each other from
   * another point to it. On a curve where they cross clearly, that holds only right beside the other point.
   */
  isInContact(point: Vec3, anchor: Vec3, tolerance: number): boolean {
    const apart = distance(point, anchor);
    if (apart <= 2 * tolerance) return true;
    const strength = norm(cross(this.a.normal(point), this.b.normal(point)));
    return strength * apart <= 4 * tolerance && this.isBridge(point, anchor, tolerance);
  }

  /** Whether the surfaces keep within a tolerance of each other on the straight way between two points, as bent or as given. */
  isBridge(p: Vec3, q: Vec3, tolerance: number, asBent = false): boolean {
    return INNER_FRACTIONS.every((share) => {
      const point = dropOnto(this.a, lerp(p, q, share));
      return Math.abs(asBent ? this.gap(point) : this.b.distance(point)) <= tolerance;
    });
  }

  /** How far sideways rounding can put a point of the intersection: the further, the smaller the angle. */
  scatterAt({ strength }: SectionPoint): number {
    return (SCATTER * this.noise) / strength;
  }

  sectionPointAt(point: Vec3): SectionPoint {
    const across = cross(this.a.normal(point), this.gradient(point));
    const strength = norm(across);
    return { point, tangent: scale(across, 1 / strength), strength };
  }

  /** Newton's method onto both surfaces, at right angles to `direction`. */
  settle(point: Vec3, direction: Vec3): SectionPoint | undefined {
    let previous = Infinity;
    for (let round = 0; round < 12; round++) {
      const [first, second] = [this.a.distance(point), this.gap(point)];
      const residual = Math.max(Math.abs(first), Math.abs(second));
      if (residual <= this.noise || (residual <= 16 * this.noise && residual > previous / 2))
        return this.sectionPointAt(point);
      if (!(residual < previous) && round > 2) return undefined;
      previous = residual;
      const [normal, gradient] = [this.a.normal(point), this.gradient(point)];
      // Where the surfaces cannot be told apart, a step sideways would only chase rounding.
      const facing = dot(normal, gradient);
      if (Math.abs(facing) > 1 - PARALLEL && Math.abs(first - facing * second) <= 2 * this.noise) {
        point = addScaled(point, normal, -first);
        continue;
      }
      const [p, q] = [cross(gradient, direction), cross(direction, normal)];
      point = addScaled(point, addScaled(scale(p, first), q, second), -1 / dot(normal, p));
    }
    return undefined;
  }

  /** How fast the surfaces turn away from each other along a unit tangent, as a vector in the tangent plane. */
  parting(point: Vec3, direction: Vec3): Vec3 {
    const stride = NORMAL_STEP * Math.min(this.size, this.radiusAt(point));
    const lean = (way: number): Vec3 => {
      const probe = addScaled(point, direction, way * stride);
      const [normal, other] = [this.a.normal(probe), this.b.normal(probe)];
      return addScaled(other, normal, -dot(normal, other));
    };
    return scale(sub(lean(1), lean(-1)), 0.5 / stride);
  }

  /** The greater rate of parting, along the curve and across it. */
  partingRate({ point, tangent }: SectionPoint): number {
    return Math.max(
      norm(this.parting(point, tangent)),
      norm(this.parting(point, cross(this.a.normal(point), tangent))),
    );
  }

  /** Whether the surfaces part by less than some resolutions between this branch and the next. */
  isFaint(found: SectionPoint, resolutions: number): boolean {
    const { strength } = found;
    if (strength > NEVER_FAINT) return false;
    return !(strength * strength > 2 * resolutions * this.resolution * this.partingRate(found));
  }

  /** Whether the surfaces part by less than a tolerance between this branch and the next. */
  isWithin({ point, tangent, strength }: SectionPoint, tolerance: number): boolean {
    return !(strength * strength > 16 * tolerance * this.partingRate({ point, tangent, strength }));
  }

  private gradient(point: Vec3): Vec3 {
    return this.pins.length === 0 ? this.b.normal(point) : sub(this.b.normal(point), this.lift(point).slope);
  }

  /** The pins' heights, weighted by inverse square distance (Shepard 1968): smooth, and flat at each pin. */
  private lift(point: Vec3): { height: number; slope: Vec3 } {
    const weights = this.pins.map((pin) => 1 / (distance(pin.point, point) ** 2 + this.noise ** 2));
    const total = weights.reduce((sum, weight) => sum + weight);
    const height = this.pins.reduce((sum, pin, i) => sum + (pin.height * weights[i]) / total, 0);
    let slope: Vec3 = [0, 0, 0];
    this.pins.forEach((pin, i) => {
      slope = addScaled(slope, sub(point, pin.point), -2 * (pin.height - height) * weights[i] * (weights[i] / total));
    });
    return { height, slope };
  }
}
