import { cosSin, type Shape } from '../format/index.js';
import { box, moved, shift, turn, xAxis, yAxis, zAxis } from './parts.js';
import type { Random } from './random.js';

export const surfaceKinds = ['plane', 'cylinder', 'cone', 'sphere', 'torus'] as const;
export type SurfaceKind = (typeof surfaceKinds)[number];

export interface Tangency {
  pair: [Shape, Shape];
  contact: string;
  side: 'inside' | 'outside';
}

/** Makes round shapes, faceted if it has a number of segments. */
export class Rounds {
  private readonly facets: { segments?: number };

  constructor(
    private readonly random: Random,
    readonly segments?: number,
  ) {
    this.facets = segments === undefined ? {} : { segments };
  }

  /** Centred on the origin, as are all of these. */
  cylinder(radius: number, height: number): Shape {
    return this.spun({ type: 'cylinder', radius, height, ...this.facets }, height);
  }

  cone(radius1: number, radius2: number, height: number): Shape {
    return this.spun({ type: 'cone', radius1, radius2, height, ...this.facets }, height);
  }

  sphere(radius: number): Shape {
    return this.spun({ type: 'sphere', radius, ...this.facets }, 0);
  }

  torus(major: number, minor: number): Shape {
    return this.spun({ type: 'torus', major, minor, ...this.facets }, 0);
  }

  /** Often leaves the seam on +x, where the contact is; otherwise turns the shape about its own axis. */
  private spun(shape: Shape, height: number): Shape {
    const { random, segments } = this;
    const [any, steps] = [random.decimal(0, 360), random.pick([0.5, 1, 2])];
    const degrees = random.pick(segments ? [0, 0, 0, (360 * steps) / segments] : [0, 0, 90, 180, any]);
    return moved(shape, turn(zAxis, degrees), shift(0, 0, -height / 2));
  }
}

/** A shape that touches the plane z = 0 from below at the origin. A straight line on it runs along x. */
function resting(random: Random, rounds: Rounds, kind: SurfaceKind, r: number): Shape {
  const rest = (shape: Shape, x: number, z: number, slope: number) =>
    moved(shape, shift(-x, 0, -z), turn(yAxis, slope - 90));
  const length = r * random.pick([1, 2, 3]);
  const anywhere = random.decimal(-80, 80);
  const step = rounds.segments ? 360 / rounds.segments : anywhere;
  switch (kind) {
    case 'plane':
      return box([-1.5 * r, -1.5 * r, -length], [1.5 * r, 1.5 * r, 0]);
    case 'cylinder':
      return rest(rounds.cylinder(r, length), r, 0, 0);
    case 'cone': {
      const taper = r * random.pick([0.25, 0.5, 1]);
      return rest(rounds.cone(r + taper, r - taper, length), r, 0, (Math.atan2(2 * taper, length) * 180) / Math.PI);
    }
    case 'sphere': {
      const latitude = random.pick([0, 90, rounds.segments ? 90 - step : anywhere]);
      const [cos, sin] = cosSin(latitude);
      return rest(rounds.sphere(r), r * cos, r * sin, latitude);
    }
    case 'torus': {
      const around = random.pick([0, 0, 90, 180, step]);
      const [cos, sin] = cosSin(around);
      const [major, minor] = [r * random.pick([1, 1.5]), r * random.pick([0.25, 0.5])];
      return rest(rounds.torus(major, minor), major + minor * cos, minor * sin, around);
    }
  }
}

/** Any two kinds of surface that touch at a point, or along a line when their axes agree. `gap` parts them. */
export function pointTangency(random: Random, rounds: Rounds, gap: number): Tangency {
  const first = random.pick(surfaceKinds);
  const second = random.pick(first === 'plane' ? surfaceKinds.slice(1) : surfaceKinds);
  const inside = random.chance(0.5);
  const radius = random.pick([0.25, 0.5, 1, random.decimal(0.2, 0.9)]);
  const twist = turn(zAxis, random.pick([0, 0, 90, 180, random.decimal(0, 180)]));
  const partner = moved(
    resting(random, rounds, second, radius),
    turn(xAxis, inside ? 0 : 180),
    twist,
    shift(0, 0, inside ? -gap : gap),
  );
  const contact = [first, second].sort((a, b) => surfaceKinds.indexOf(a) - surfaceKinds.indexOf(b)).join('-');
  return { pair: [resting(random, rounds, first, 1), partner], contact, side: inside ? 'inside' : 'outside' };
}

type Ring = (rounds: Rounds, r: number, gap: number) => [contact: string, side: Tangency['side'], Shape, Shape];

/** `r` is between 0.2 and 0.6. */
const rings: Ring[] = [
  (make, r, gap) => ['cylinder-sphere', 'inside', make.cylinder(1, 5 * r), make.sphere(1 - gap)],
  // The sides of this cone are in the ratio 3 : 4 : 5, so its inscribed spheres have simple radii.
  (make, r, gap) => [
    'cone-sphere',
    'inside',
    make.cone(1.5, 0, 2),
    moved(make.sphere(1.25 * r - gap), shift(0, 0, 1 - (25 * r) / 12)),
  ],
  (make, r, gap) => ['cylinder-torus', 'outside', make.torus(1, r), make.cylinder(1 - r - gap, 2)],
  (make, r, gap) => ['cylinder-torus', 'inside', make.cylinder(1 + r, 2), make.torus(1, r - gap)],
  (make, r, gap) => ['sphere-torus', 'outside', make.torus(1, r), make.sphere(1 - r - gap)],
  (make, r, gap) => [
    'sphere-torus',
    'outside',
    make.torus(1, r),
    moved(make.sphere(1.25 - r - gap), shift(0, 0, 0.75)),
  ],
  (make, r, gap) => ['sphere-torus', 'inside', make.torus(1, r), moved(make.sphere(r - gap), shift(1, 0, 0))],
  (make, r, gap) => ['sphere-torus', 'inside', make.sphere(1 + r), make.torus(1, r - gap)],
  (make, r, gap) => ['cone-torus', 'outside', make.cone(1.5, 0, 2), make.torus(0.75 + 1.25 * r, r - gap)],
  (make, r, gap) => ['torus-torus', 'outside', make.torus(1, r), moved(make.torus(1, r), shift(0, 0, 2 * r + gap))],
  (make, r, gap) => ['torus-torus', 'inside', make.torus(1, r), make.torus(1 + r / 2, r / 2 - gap)],
  (make, r, gap) => [
    'torus-torus',
    'outside',
    make.torus(2 * r, r),
    moved(make.torus(2 * r, r - gap), turn(xAxis, 90), shift(2 * r, 0, 0)),
  ],
  (make, r, gap) => [
    'plane-torus',
    'outside',
    box([-2, -2, -1], [2, 2, 0]),
    moved(make.torus(1, r), shift(0, 0, r + gap)),
  ],
  (make, r, gap) => ['plane-cylinder', 'inside', box([-1, -1, -1], [1, 1, 1]), make.cylinder(1 - gap, r < 0.4 ? 2 : 3)],
];

/** Two shapes that touch along a whole circle, or along several lines at once. */
export function ringTangency(random: Random, rounds: Rounds, gap: number): Tangency {
  const [contact, side, ...pair] = random.pick(rings)(rounds, random.pick([0.25, 0.5, random.decimal(0.2, 0.6)]), gap);
  return { pair, contact, side };
}
