import { Transform } from '../math/transform.js';
import { addScaled, type Vec2, type Vec3 } from '../math/vec3.js';
import { angleOnArc, FULL_TURN, requireAngles, turning, unitArc } from './arcs.js';
import { requireBounded, requireRange, type Range } from './curve.js';
import { unit, type Frame } from './frame.js';
import type { Curve, NurbsCurve } from './nurbs-curve.js';
import { NurbsSurface, type Surface } from './nurbs-surface.js';
import { bezierKnots } from './spline.js';
import { derivativeTable, type Domain } from './surface.js';

/** profile(u) + v direction. */
export class ExtrusionSurface implements Surface {
  readonly kind = 'extrusion';
  readonly domain: Domain;

  constructor(
    readonly profile: Curve,
    readonly direction: Vec3,
    extent: Range = [0, 1],
  ) {
    unit('direction', direction);
    requireRange('extent', extent);
    this.domain = { u: profile.domain, v: extent };
  }

  point(u: number, v: number): Vec3 {
    return addScaled(this.profile.point(u), this.direction, v);
  }

  derivatives(u: number, v: number, order: number): Vec3[][] {
    const along = this.profile.derivatives(u, order);
    return derivativeTable(order, (i, j) => {
      if (j === 0) return i === 0 ? addScaled(along[0], this.direction, v) : along[i];
      return i === 0 && j === 1 ? this.direction : [0, 0, 0];
    });
  }

  transform(map: Transform): ExtrusionSurface {
    return new ExtrusionSurface(this.profile.transform(map), map.vector(this.direction), this.domain.v);
  }

  toNurbs(): NurbsSurface {
    requireBounded('extrusion', this.domain.v);
    const { points, weights, degree, knots } = this.profile.toNurbs();
    return NurbsSurface.of({
      points: points.map((point) => this.domain.v.map((v) => addScaled(point, this.direction, v))),
      weights: weights.map((weight) => [weight, weight]),
      degree: [degree, 1],
      knots: [knots, bezierKnots(1, this.domain.v)],
    });
  }

  fromNurbsParameters(u: number, v: number): Vec2 {
    return [this.profile.fromNurbsParameter(u), v];
  }
}

/** profile(v), given in the frame's own coordinates, turned by u radians about its z axis from x towards y. */
export class RevolutionSurface implements Surface {
  readonly kind: 'revolution' | 'sphere' | 'cylinder' | 'cone' | 'torus' = 'revolution';
  readonly domain: Domain;
  #rational: NurbsSurface | undefined;

  constructor(
    readonly frame: Frame,
    readonly profile: Curve,
    angles: Range = FULL_TURN,
  ) {
    requireAngles('angles', angles);
    this.domain = { u: angles, v: profile.domain };
  }

  point(u: number, v: number): Vec3 {
    const [x, y, z] = this.profile.point(v);
    const [cos, sin] = [Math.cos(u), Math.sin(u)];
    return this.frame.point(x * cos - y * sin, x * sin + y * cos, z);
  }

  derivatives(u: number, v: number, order: number): Vec3[][] {
    const along = this.profile.derivatives(v, order);
    return derivativeTable(order, (i, j) => {
      const [x, y, z] = along[j];
      const [cos, sin] = turning(u, i);
      const [a, b] = [x * cos - y * sin, x * sin + y * cos];
      return i + j === 0 ? this.frame.point(a, b, z) : this.frame.vector(a, b, i === 0 ? z : 0);
    });
  }

  /** A map that does not keep shapes gives a NURBS surface. */
  transform(map: Transform): Surface {
    const image = this.frame.similar(map);
    return image ? this.placed(image.frame, image.factor) : this.toNurbs().transform(map);
  }

  toNurbs(): NurbsSurface {
    return (this.#rational ??= revolveNet(this.frame, this.profile.toNurbs(), this.domain.u));
  }

  fromNurbsParameters(u: number, v: number): Vec2 {
    return [angleOnArc(this.domain.u, u), this.profile.fromNurbsParameter(v)];
  }

  /** The same kind of surface in another frame, larger by `factor`. */
  protected placed(frame: Frame, factor: number): Surface {
    return new RevolutionSurface(frame, this.profile.transform(Transform.scaling(factor)), this.domain.u);
  }
}

function revolveNet(frame: Frame, profile: NurbsCurve, angles: Range): NurbsSurface {
  const { knots, controls } = unitArc(angles);
  const { points, weights } = profile;
  return NurbsSurface.of({
    points: controls.map(([cos, sin, w]) =>
      points.map(([x, y, z]) => frame.point((x * cos - y * sin) / w, (x * sin + y * cos) / w, z)),
    ),
    weights: controls.map(([, , w]) => weights.map((weight) => w * weight)),
    degree: [2, profile.degree],
    knots: [knots, profile.knots],
  });
}
