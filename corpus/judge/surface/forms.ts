/** Each kind of surface as a function of two parameters, before its transform. */
import type { Point, Surface } from '../../format/index.js';
import { Patch, type Basis, type Jet } from '../geometry/splines.js';
import { along, cross, dot, minus, normalize } from '../space/vectors.js';

export type Pair = readonly [number, number];

export interface Form {
  ranges: readonly [Pair, Pair];
  /** For each parameter, the places between which the surface is simple. */
  breaks: readonly [number[], number[]];
  at(u: number, v: number): Jet;
  /** The parameters of the nearest point, where there is a formula. */
  guess?(point: Point): Pair;
}

const TURN: Pair = [-Math.PI, Math.PI];

const steps = ([low, high]: Pair, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, i) => low + ((high - low) * i) / count);

/** `profile` gives the radius, the height and their derivatives; `locate` gives v from a radius and a height. */
function revolved(
  range: Pair,
  spans: number,
  profile: (v: number) => number[],
  locate: (r: number, z: number) => number,
): Form {
  return {
    ranges: [TURN, range],
    breaks: [steps(TURN, 12), steps(range, spans)],
    at(u, v) {
      const [r, z, dr, dz] = profile(v);
      const [cos, sin] = [Math.cos(u), Math.sin(u)];
      return { point: [r * cos, r * sin, z], du: [-r * sin, r * cos, 0], dv: [dr * cos, dr * sin, dz] };
    },
    guess: ([x, y, z]) => [Math.atan2(y, x), locate(Math.hypot(x, y), z)],
  };
}

function tube(major: number, minor: number, range: Pair, spans: number): Form {
  const profile = (v: number): number[] => {
    const [out, up] = [minor * Math.cos(v), minor * Math.sin(v)];
    return [major + out, up, -up, out];
  };
  return revolved(range, spans, profile, (r, z) => Math.atan2(z, r - major));
}

function frustum(bottom: number, top: number, height: number): Form {
  const slope = (top - bottom) / height;
  const locate = (r: number, z: number): number => (z + slope * (r - bottom)) / (1 + slope * slope);
  return revolved([0, height], 6, (v) => [bottom + slope * v, v, slope, 1], locate);
}

function plane(origin: Point, normal: Point): Form {
  const up = normalize(normal);
  const du = normalize(cross(up, Math.abs(up[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const dv = cross(up, du);
  const all: Pair = [-Infinity, Infinity];
  return {
    ranges: [all, all],
    breaks: [[], []],
    at: (u, v) => ({ point: along(along(origin, du, u), dv, v), du, dv }),
    guess: (point) => [dot(minus(point, origin), du), dot(minus(point, origin), dv)],
  };
}

export function formOf(surface: Surface): Form {
  switch (surface.type) {
    case 'plane':
      return plane(surface.point, surface.normal);
    case 'sphere':
      return tube(0, surface.radius, [-Math.PI / 2, Math.PI / 2], 6);
    case 'torus':
      return tube(surface.major, surface.minor, TURN, 10);
    case 'cylinder':
      return frustum(surface.radius, surface.radius, surface.height);
    case 'cone':
      return frustum(surface.radius1, surface.radius2, surface.height);
    case 'nurbs': {
      const patch = new Patch(surface);
      const rangeOf = ({ breaks }: Basis): Pair => [breaks[0], breaks[breaks.length - 1]];
      return {
        ranges: [rangeOf(patch.u), rangeOf(patch.v)],
        breaks: [patch.u.breaks, patch.v.breaks],
        at: (u, v) => patch.jet(u, v),
      };
    }
  }
}
