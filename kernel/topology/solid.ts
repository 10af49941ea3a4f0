import { Transform } from '../math/transform.js';
import type { Vec3 } from '../math/vec3.js';
import type { CurvedBody } from './curved/body.js';
import type { PlanarBody } from './planar/body.js';
import type { MergedFeature } from './planar/tolerant-space.js';

export type Body = PlanarBody | CurvedBody;

/** A decision that could not be squared with the others at some tolerance, so that the work was done again. */
export interface Ambiguity {
  readonly tolerance: number;
  readonly reason: string;
  readonly at: Vec3;
}

/** What the Boolean that made a solid did with its tolerance. */
export interface BooleanReport {
  /** The tolerance that it worked at in the end: another than the one asked for after an ambiguity, and 0 for exact. */
  readonly tolerance: number;
  readonly merged: readonly MergedFeature[];
  readonly ambiguities: readonly Ambiguity[];
}

/** Which operand of the last Boolean a face came from, and which face of that operand. */
export interface FaceSource {
  readonly operand: number;
  readonly face: number;
}

/** What a solid remembers of the Boolean that made it. */
export interface Making {
  readonly report: BooleanReport;
  /** The operands' faces are numbered on from one to the next; this is the number of each one's first. */
  readonly firstFaces: readonly number[];
}

/** A regular, bounded set of points, held as its boundary. It is a value: nothing changes it. */
export class Solid {
  /** @internal */
  constructor(
    /** @internal */
    readonly body: Body,
    /** @internal */
    readonly making?: Making,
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
    return new Solid(this.body.transformed(transform), this.making);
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
