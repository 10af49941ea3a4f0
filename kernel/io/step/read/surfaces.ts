import { PlaneSurface, roundSurface, ruledSurface, SphereSurface } from '../../../geometry/analytic/index.js';
import { RoundRevolution, RuledRevolution } from '../../../geometry/analytic/index.js';
import { boundsOf } from '../../../geometry/bounds.js';
import { diagonalOf } from '../../../geometry/boxes/box.js';
import { Ellipse, Line } from '../../../geometry/conics.js';
import { clamp, scaledRange, type Range } from '../../../geometry/curve.js';
import type { FaceSurface } from '../../../geometry/face-surface.js';
import type { Frame } from '../../../geometry/frame.js';
import type { NurbsSurface, Surface } from '../../../geometry/nurbs-surface.js';
import { ExtrusionSurface, RevolutionSurface } from '../../../geometry/swept.js';
import { faceSurfaceOf, type SidedSurface } from '../../../geometry/canonical.js';
import type { TrimmableCurve } from '../../../geometry/trim.js';
import { approximateSurfaceOffset } from '../../../intersect/offsets/approximate.js';
import { requirePositive } from '../../../math/errors.js';
import { addScaled, cross, normalize, type Vec3 } from '../../../math/vec3.js';
import type { CurveReader } from './curves.js';
import type { Entity } from './entity.js';
import { LIMITS } from './limits.js';
import { lengthOf, mapOutOf, readFrame, readTransform, readVector } from './placements.js';
import { extrusionNear, meridianNear } from './profiles.js';
import { readSplineSurface, SPLINE_SURFACES } from './splines.js';
import type { Units } from './units.js';

/** How closely a spline follows the offset of another, as a share of its size. */
const OFFSET_ACCURACY = 1e-7;

/** Radii that agree to this share are equal: they tell a sphere, or a tube that touches its axis, from their neighbours. */
const SAME_RADIUS = 1e-9;

/**
 * As shares of a spline's size, the least and the most by which it may fail to close, or to end in a point. The file's own
 * accuracy may be finer than its digits, or coarser than its smallest faces.
 */
const CLOSING_GAPS: Range = [1e-6, 1e-4];

/** A surface as the file gives it, which may be endless, or have two sheets. */
export interface FileSurface {
  /** At the file's own parameters. */
  point(u: number, v: number): Vec3;
  /** The sheet that holds a face with these points on its boundary. `sense` says whether it has the file's normal. */
  near(boundary: () => readonly Vec3[]): SidedSurface;
}

const turned = ({ surface, sense }: SidedSurface, keeps: boolean): SidedSurface => ({
  surface,
  sense: sense === keeps,
});

const strayFrom = (surface: FaceSurface, points: readonly Vec3[]): number =>
  points.reduce((sum, point) => sum + Math.abs(surface.distance(point)), 0);

/** Reads the surfaces of one representation, and each entity once. */
export class SurfaceReader {
  private readonly known = new Map<Entity, FileSurface>();
  private depth = 0;

  constructor(
    private readonly units: Units,
    private readonly curves: CurveReader,
  ) {}

  read(entity: Entity): FileSurface {
    let found = this.known.get(entity);
    if (found) return found;
    if (++this.depth > LIMITS.nesting) entity.fail(`is defined by itself, or by more than ${LIMITS.nesting} others`);
    const { point, near } = entity.blamedFor(() => this.ofItsKind(entity));
    this.depth--;
    this.known.set(entity, (found = { point, near: (boundary) => entity.blamedFor(() => near(boundary)) }));
    return found;
  }

  private ofItsKind(entity: Entity): FileSurface {
    if (entity.is(...SPLINE_SURFACES)) return this.spline(readSplineSurface(entity, this.units));
    if (entity.is('PLANE')) return this.natural(new PlaneSurface(this.frameOf(entity)), 'length', 'length');
    if (entity.is('CYLINDRICAL_SURFACE'))
      return this.natural(ruledSurface(this.frameOf(entity), this.size(entity, 'CYLINDRICAL')), 'angle', 'length');
    if (entity.is('SPHERICAL_SURFACE'))
      return this.natural(new SphereSurface(this.frameOf(entity), this.size(entity, 'SPHERICAL')), 'angle', 'angle');
    if (entity.is('CONICAL_SURFACE')) return this.cone(entity);
    if (entity.is('TOROIDAL_SURFACE', 'DEGENERATE_TOROIDAL_SURFACE')) return this.torus(entity);
    if (entity.is('SURFACE_OF_LINEAR_EXTRUSION')) return this.extrusion(entity);
    if (entity.is('SURFACE_OF_REVOLUTION')) return this.revolution(entity);
    if (entity.is('OFFSET_SURFACE')) return this.offset(entity);
    if (entity.is('RECTANGULAR_TRIMMED_SURFACE')) {
      // A face is bounded by its edges, so only the senses matter.
      const [basis, , , , , alongU, alongV] = entity.attributes('RECTANGULAR_TRIMMED_SURFACE');
      const { point, near } = this.read(basis.entity());
      return { point, near: (boundary) => turned(near(boundary), alongU.boolean() === alongV.boolean()) };
    }
    return entity.is('SURFACE_REPLICA') ? this.replica(entity) : entity.unsupported('a kind of surface');
  }

  private frameOf(entity: Entity): Frame {
    return readFrame(entity.attributes('ELEMENTARY_SURFACE')[0], this.units);
  }

  private size(entity: Entity, kind: string, index = 0): number {
    return lengthOf(entity, entity.attributes(`${kind}_SURFACE`, 2)[index].number(), this.units);
  }

  private natural(surface: FaceSurface, u: 'length' | 'angle', v: 'length' | 'angle'): FileSurface {
    const { units } = this;
    return { point: (s, t) => surface.point(s * units[u], t * units[v]), near: () => ({ surface, sense: true }) };
  }

  private spline(nurbs: NurbsSurface): FileSurface {
    let sided: SidedSurface | undefined;
    return { point: (u, v) => nurbs.point(u, v), near: () => (sided ??= this.bounded(nurbs)) };
  }

  private bounded(surface: Surface): SidedSurface {
    const size = diagonalOf(boundsOf(surface.toNurbs()));
    return faceSurfaceOf(surface, clamp(this.units.uncertainty, scaledRange(CLOSING_GAPS, size)));
  }

  private cone(entity: Entity): FileSurface {
    const { length, angle } = this.units;
    const [frame, radius] = [this.frameOf(entity), this.size(entity, 'CONICAL')];
    const half = entity.attributes('CONICAL_SURFACE', 2)[1].number() * angle;
    if (!(Math.abs(half) < Math.PI / 2)) entity.fail(`its half angle of ${half} radians is a right angle or more`);
    const slope = Math.tan(half);
    const meridian = new Line([radius, 0, 0], [slope, 0, 1]);
    const sheets = slope === 0 ? [1] : [1, -1];
    return {
      point: (u, v) => new RevolutionSurface(frame, meridian).point(u * angle, v * length),
      near: nearest(sheets.map((side) => ({ surface: ruledSurface(frame, side * radius, side * slope), sense: true }))),
    };
  }

  /**
   * A tube that crosses its axis sweeps an apple, and within that a lemon. Exporters name the lemon by a flag, by a
   * negative radius or not at all, so the face's boundary decides.
   */
  private torus(entity: Entity): FileSurface {
    const { angle } = this.units;
    const [frame, given, minor] = [
      this.frameOf(entity),
      this.size(entity, 'TOROIDAL'),
      this.size(entity, 'TOROIDAL', 1),
    ];
    requirePositive('minor radius', minor);
    const major = [0, minor].find((each) => Math.abs(Math.abs(given) - each) <= SAME_RADIUS * minor) ?? Math.abs(given);
    const type = 'DEGENERATE_TOROIDAL_SURFACE';
    const isInner = entity.is(type) ? !entity.attributes(type, 4)[0].boolean() : given < 0;
    const majors = major > 0 && major < minor ? (isInner ? [-major, major] : [major, -major]) : [major];
    const sheets = majors.map((each) => ({
      surface: roundSurface(frame, each, minor),
      // Where the radius of the file's own meridian is negative, its normal points into the tube.
      sense: entity.is(type) || each * given >= 0,
    }));
    const point = (u: number, v: number): Vec3 => {
      const radius = given + minor * Math.cos(v * angle);
      return frame.point(radius * Math.cos(u * angle), radius * Math.sin(u * angle), minor * Math.sin(v * angle));
    };
    return { point, near: nearest(sheets) };
  }

  /** The profile of a sweep, whether it runs as in the file, and the factor from the file's parameter to its own. */
  private profileOf(entity: Entity): { profile: TrimmableCurve; keeps: boolean; unit: number } {
    const { curve, isReversed } = this.curves.read(entity.attributes('SWEPT_SURFACE')[0].entity());
    return { profile: curve, keeps: !isReversed, unit: curve instanceof Ellipse ? this.units.angle : 1 };
  }

  private extrusion(entity: Entity): FileSurface {
    const { profile, keeps, unit } = this.profileOf(entity);
    const vector = readVector(entity.attributes('SURFACE_OF_LINEAR_EXTRUSION', 2)[0], this.units);
    const direction = normalize(vector);
    const near = (boundary: () => readonly Vec3[]): SidedSurface => {
      if (profile instanceof Line)
        return { surface: PlaneSurface.through(profile.origin, cross(profile.direction, direction)), sense: keeps };
      const [part, extent] = extrusionNear(profile, direction, boundary());
      return turned(this.bounded(new ExtrusionSurface(part, direction, extent)), keeps);
    };
    return { point: (u, v) => addScaled(profile.point(u * unit), vector, v), near };
  }

  private revolution(entity: Entity): FileSurface {
    const { profile, keeps, unit } = this.profileOf(entity);
    const frame = readFrame(entity.attributes('SURFACE_OF_REVOLUTION', 2)[0], this.units);
    const local = profile.transform(mapOutOf(frame).inverse());
    const near = (boundary: () => readonly Vec3[]): SidedSurface => {
      const meridian = meridianNear(
        local,
        boundary().map((point) => frame.local(point)),
      );
      return turned(this.bounded(new RevolutionSurface(frame, meridian)), keeps);
    };
    return { point: (u, v) => new RevolutionSurface(frame, local).point(u * this.units.angle, v * unit), near };
  }

  private offset(entity: Entity): FileSurface {
    const [reference, amount] = entity.attributes('OFFSET_SURFACE');
    const basis = this.read(reference.entity());
    const height = lengthOf(entity, amount.number(), this.units);
    const known = new Map<FaceSurface, SidedSurface>();
    const near = (boundary: () => readonly Vec3[]): SidedSurface => {
      const { surface, sense } = basis.near(boundary);
      const moved = known.get(surface) ?? this.moved(surface, sense ? height : -height);
      known.set(surface, moved);
      return turned(moved, sense);
    };
    const point = (u: number, v: number): Vec3 => {
      const foot = basis.point(u, v);
      const { surface, sense } = basis.near(() => [foot]);
      return addScaled(foot, surface.normal(foot), sense ? height : -height);
    };
    return { point, near };
  }

  private moved(surface: FaceSurface, height: number): SidedSurface {
    if (surface instanceof PlaneSurface)
      return { surface: new PlaneSurface(surface.frame.raised(height)), sense: true };
    if (surface instanceof RuledRevolution) {
      const radius = surface.radius + height / surface.cos;
      return { surface: ruledSurface(surface.frame, radius, surface.slope), sense: true };
    }
    if (surface instanceof RoundRevolution)
      return { surface: roundSurface(surface.frame, surface.major, surface.minor + height), sense: true };
    const nurbs = surface.toNurbs();
    const accuracy = OFFSET_ACCURACY * (diagonalOf(boundsOf(nurbs)) + Math.abs(height));
    return this.bounded(approximateSurfaceOffset(nurbs, height, accuracy).surface);
  }

  private replica(entity: Entity): FileSurface {
    const [reference, operator] = entity.attributes('SURFACE_REPLICA');
    const [parent, map] = [this.read(reference.entity()), readTransform(operator, this.units)];
    const back = map.inverse();
    const near = (boundary: () => readonly Vec3[]): SidedSurface => {
      const { surface, sense } = parent.near(() => boundary().map((point) => back.point(point)));
      return { surface: surface.image(map), sense: sense === map.determinant > 0 };
    };
    return { point: (u, v) => map.point(parent.point(u, v)), near };
  }
}

/** The first of the sheets, unless the boundary lies clearly nearer to the second. */
function nearest([first, second]: readonly SidedSurface[]): FileSurface['near'] {
  return (boundary) =>
    second && 2 * strayFrom(second.surface, boundary()) < strayFrom(first.surface, boundary()) ? second : first;
}
