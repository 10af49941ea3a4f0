import { Transform } from '../math/transform.js';
import type { Vec3 } from '../math/vec3.js';
import type { CurvedBody } from './body.js';
import type { LazyHistory } from './history.js';
import type { PlanarBody } from '../polyhedra/body.js';
import type { BooleanReport, Making } from '../polyhedra/boolean/report.js';

export type Body = PlanarBody | CurvedBody;

export type { FaceSource } from '../polyhedra/boolean/report.js';

/** A regular, bounded set of points, held as its boundary. It is a value: nothing changes it. */
export class Solid {
  /** @internal */
  constructor(
    /** @internal */
    readonly body: Body,
    /** @internal */
    readonly making?: Making,
    /** @internal */
    readonly history?: LazyHistory,
  ) {}

  /** Present on the result of a Boolean. Its figures and places are as they were before any later transform. */
  get report(): BooleanReport | undefined {
    return this.making?.report;
  }

  /** Whether it is held with true surfaces, and not as a polyhedron. */
  get isCurved(): boolean {
    return this.body.kind === 'curved';
  }

  transform(transform: Transform): Solid {
    return new Solid(this.body.transformed(transform), this.making, this.history);
  }

  translate(offset: Vec3): Solid {
    return this.transform(Transform.translation(offset));
  }

  /** Right-handed, in degrees. */
  rotate(axis: Vec3, degrees: number, about?: Vec3): Solid {
    return this.transform(Transform.rotation(axis, degrees, about));
  }

  /** About the origin. */
  scale(factor: number | Vec3): Solid {
    return this.transform(Transform.scaling(factor));
  }

  mirror(normal: Vec3, about?: Vec3): Solid {
    return this.transform(Transform.mirror(normal, about));
  }
}
