import type { Vec2, Vec3 } from '../../math/vec3.js';
import { FULL_TURN, TURN, wrapAngle } from '../arcs.js';
import { Circle } from '../conics.js';
import type { Range } from '../curve.js';
import { RevolutionSurface } from '../swept.js';
import type { Jet } from '../surface.js';

/** Over this many radians, a Gauss rule of ten points integrates the sines and cosines of a face to rounding. */
export const QUADRATURE_ANGLE = 1.6;

/** The angle of (x, y), within a range of one full turn. The cut belongs to the upper end, as regions count it. */
export function angleIn(range: Range, y: number, x: number): number {
  const angle = Math.atan2(y, x);
  return angle <= range[0] ? angle + TURN : angle > range[1] ? angle - TURN : angle;
}

/** What the natural quadrics and the torus share: a meridian in closed form. In a right-handed frame, Sᵤ × Sᵥ points outwards. */
export abstract class AnalyticRevolution extends RevolutionSurface {
  /** The radius and height at v, then their derivatives. */
  abstract meridian(v: number): [number, number, number, number];

  abstract distance(point: Vec3): number;

  abstract uv(point: Vec3): Vec2;

  /** The parameters of the nearest point; for a cylinder or a cone, of the endless ruling at the point's own longitude. */
  parametersOf(point: Vec3): Vec2 {
    const [u, v] = this.uv(point);
    return [wrapAngle(u, FULL_TURN), v];
  }

  clearance(point: Vec3): number {
    return Math.abs(this.distance(point));
  }

  heightOf(point: Vec3): number {
    const { origin, z } = this.frame;
    return (point[0] - origin[0]) * z[0] + (point[1] - origin[1]) * z[1] + (point[2] - origin[2]) * z[2];
  }

  radiusOf(point: Vec3): number {
    const { origin, x, y } = this.frame;
    const p = point[0] - origin[0];
    const q = point[1] - origin[1];
    const r = point[2] - origin[2];
    const a = p * x[0] + q * x[1] + r * x[2];
    const b = p * y[0] + q * y[1] + r * y[2];
    return Math.sqrt(a * a + b * b);
  }

  jet(u: number, v: number): Jet {
    const { frame } = this;
    const m = this.meridian(v);
    const c = Math.cos(u);
    const s = Math.sin(u);
    return {
      point: frame.point(m[0] * c, m[0] * s, m[1]),
      du: frame.vector(-m[0] * s, m[0] * c),
      dv: frame.vector(m[2] * c, m[2] * s, m[3]),
    };
  }

  /** The circle about the axis through the point at this radius and height, with the longitude for its parameter. */
  parallel(radius: number, height: number): Circle {
    const frame = this.frame.raised(height);
    // At a pole the circle is a point, which the least radius stands for.
    return new Circle(radius < 0 ? frame.halfTurned() : frame, Math.abs(radius) || Number.MIN_VALUE);
  }

  /** The vector with these parts away from the axis and along it, at a point. */
  protected meridianVector(point: Vec3, outward: number, upward: number): Vec3 {
    const local = this.frame.local(point);
    const radius = Math.sqrt(local[0] * local[0] + local[1] * local[1]);
    if (radius === 0) return this.frame.vector(outward, 0, upward);
    return this.frame.vector((outward * local[0]) / radius, (outward * local[1]) / radius, upward);
  }
}
