import { halfSpace, type OrientedPlane } from '../build/half-space.js';
import { extrude } from '../build/primitives.js';
import { boxAround, diagonalOf, magnitudeOf } from '../geometry/boxes/box.js';
import { Frame, unit } from '../geometry/frame.js';
import { InputError, requireFinite } from '../math/errors.js';
import { Transform } from '../math/transform.js';
import { add, cross, norm, scale, sub, type Vec2, type Vec3 } from '../math/vec3.js';
import { RELATIVE_TOLERANCE } from '../polyhedra/precision.js';
import { boundingBox, isEmpty } from '../query/extent.js';
import { toleranceOf } from '../query/measure.js';
import { toleranceFor } from '../query/membership.js';
import type { Solid } from '../topology/solid.js';
import { floorOf, type FlatRegion } from './floor.js';
import { difference, intersection, union, type BooleanOptions } from './operations.js';

/*
 * A part of a plane is in a solid if there is material both just above and just below it, and on the boundary if on one
 * side only (Requicha and Voelcker 1985). With the plane at z = 0 and the lower side mirrored upwards, both are solids that
 * stand on the plane, so the Booleans of their floors come from ordinary Booleans.
 */

/** Of a corner that was computed to lie in a plane, as a share of the largest coordinate. */
const ROUNDING = 1e-14;

/** As a share of the solid's diagonal. */
const DEFAULT_CHORD = 1e-4;

export interface SectionOptions extends BooleanOptions {
  /** How far the rings may stray from curved edges. By default 1e-4 of the solid's diagonal. */
  readonly chord?: number;
}

/** All the area that a plane shares with a solid, faces in the plane included. Outer rings run counter-clockwise about the normal. */
export function section(solid: Solid, plane: OrientedPlane, options: SectionOptions = {}): FlatRegion[] {
  const cut = new Cut(solid, Frame.about(plane.point, unit('normal', plane.normal)), options);
  const above = halfSpace({ point: [0, 0, 0], normal: [0, 0, -1] });
  return cut.regionsOf(
    union(
      cut.sides.map((side) => intersection(side, above, cut.options)),
      cut.options,
    ),
  );
}

/**
 * The parts of a flat polygon that are inside a solid, on its boundary and outside it.
 * @param polygon its outer ring and then its holes, in either winding
 */
export function classifyPolygon(
  solid: Solid,
  polygon: readonly (readonly Vec3[])[],
  options: SectionOptions = {},
): Record<'in' | 'on' | 'out', FlatRegion[]> {
  const frame = frameOf(polygon);
  const cut = new Cut(solid, frame, options);
  const extent = boxAround(polygon.flat());
  const flatness = Math.max(
    options.tolerance ?? 0,
    RELATIVE_TOLERANCE * diagonalOf(extent),
    ROUNDING * magnitudeOf(extent),
  );
  const profile = polygon.map((ring, r) =>
    ring.map((point, i): Vec2 => {
      const [x, y, z] = frame.local(point);
      if (Math.abs(z) > flatness)
        throw new InputError(`polygon[${r}][${i}]`, `is ${Math.abs(z)} from the polygon's plane`);
      return [x, y];
    }),
  );
  const prism = extrude(profile, diagonalOf(extent));
  const [upper, lower] = cut.sides.map((side) => intersection(prism, side, cut.options));
  const oneSided = union(difference(upper, lower, cut.options), difference(lower, upper, cut.options), cut.options);
  return {
    in: cut.regionsOf(intersection(upper, lower, cut.options)),
    on: cut.regionsOf(oneSided),
    out: cut.regionsOf(difference(prism, upper, lower, cut.options)),
  };
}

function frameOf(polygon: readonly (readonly Vec3[])[]): Frame {
  for (const [x, y, z] of polygon.flat()) requireFinite('polygon', x, y, z);
  const [outer = []] = polygon;
  const [apex] = outer;
  const normal = outer
    .slice(2)
    .reduce<Vec3>((sum, point, i) => add(sum, cross(sub(outer[i + 1], apex), sub(point, apex))), [0, 0, 0]);
  if (norm(normal) === 0) throw new InputError('polygon[0]', 'encloses no area');
  return Frame.about(apex, normal);
}

/** A solid in the coordinates of a plane. */
class Cut {
  /** The solid, and its mirror image in the plane. */
  readonly sides: Solid[];
  readonly options: BooleanOptions;
  private readonly chord: number;

  constructor(
    solid: Solid,
    private readonly frame: Frame,
    { tolerance, chord }: SectionOptions,
  ) {
    const turn = Transform.matrix([...frame.x, 0, ...frame.y, 0, ...frame.z, 0]);
    const placed = solid.translate(scale(frame.origin, -1)).transform(turn);
    this.sides = [placed, placed.scale([1, 1, -1])];
    this.options = { tolerance: isEmpty(solid) ? tolerance : toleranceFor(solid, { tolerance }) };
    this.chord = chord ?? DEFAULT_CHORD * diagonalOf(boundingBox(solid));
  }

  regionsOf(standing: Solid): FlatRegion[] {
    const floor = floorOf(standing, 4 * toleranceOf(standing), this.chord);
    return floor.map((rings) => rings.map((ring) => ring.map(([x, y]) => this.frame.point(x, y))));
  }
}
