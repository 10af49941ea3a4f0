import type { Point } from '../../format/index.js';
import { centreOf, diagonal } from '../space/box.js';
import { along } from '../space/vectors.js';
import { Body, roughBox, type Face } from './body.js';
import type { Fineness } from './fineness.js';
import { groupBy, sumOf } from './groups.js';
import { integrateFace, slots, type FaceIntegral } from './integrate.js';
import { withFacesAgreed, withHolesTurned, withLoopsAgreed } from './orientation.js';
import { reversedFace, type FaceDefinition, type Shell } from './topology.js';

export interface SolidMeasures {
  volume: number;
  area: number;
  centroid: Point;
  /** Bounds the error of the area, and times the size that of the volume. */
  error: number;
}

/** As a share of the size, the chord that is enough to find the way round a face. Integrals need no more. */
const outlineChord = 4e-3;
const outlineAngle = 0.8;

/** Some shells with their true measures, in their own coordinates. */
export class Solid {
  readonly size: number;
  /** Traced coarsely. */
  readonly outline: Body;
  private readonly origin: Point;
  private readonly integrals = new Map<FaceDefinition, FaceIntegral>();

  constructor(readonly shells: readonly Shell[]) {
    const box = roughBox(shells);
    this.size = diagonal(box);
    this.origin = centreOf(box);
    this.outline = new Body(shells, { chord: outlineChord * this.size, angle: outlineAngle });
    for (const face of this.outline.faces)
      this.integrals.set(face.definition, integrateFace(face, this.origin, this.size));
  }

  /** With every loop, face and shell the right way round. */
  static mended(shells: readonly Shell[]): Solid {
    let solid = new Solid(shells.map(withLoopsAgreed));
    const mend = (change: (shell: Shell, faces: Face[]) => Shell) => {
      const facesOf = groupBy(solid.outline.faces, ({ shell }) => shell);
      const next = solid.shells.map((shell) => change(shell, facesOf.get(shell) ?? []));
      const isSame = next.every(({ faces }, i) => faces.every((face, k) => face === solid.shells[i].faces[k]));
      if (!isSame) solid = new Solid(next);
    };
    mend((shell, faces) => withFacesAgreed({ ...shell, faces: faces.map(withHolesTurned) }));
    mend((shell) =>
      solid.measure(shell.faces).volume < 0 === shell.isVoid
        ? shell
        : { ...shell, faces: shell.faces.map(reversedFace) },
    );
    return solid;
  }

  /** Of some of its faces, or of all. */
  measure(faces: readonly FaceDefinition[] = [...this.integrals.keys()]): SolidMeasures {
    const integrals = faces.flatMap((face) => this.integrals.get(face) ?? []);
    const total = (slot: number) => sumOf(integrals, ({ sums }) => sums[slot]);
    const volume = total(slots.flux) / 3;
    const moment: Point = [total(slots.moment), total(slots.moment + 1), total(slots.moment + 2)];
    return {
      volume,
      area: total(slots.area),
      centroid: along(this.origin, moment, volume === 0 ? 0 : 1 / (4 * volume)),
      error: sumOf(integrals, ({ error }) => error),
    };
  }

  /** The area of the cracks between its faces, which its loose edges leave open. */
  get cracks(): number {
    return sumOf(this.outline.edges.values(), ({ gap, length }) => gap * length);
  }

  body(fineness: Fineness): Body {
    return new Body(this.shells, fineness);
  }
}
