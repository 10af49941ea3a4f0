import type { Point, Point2 } from '../../format/index.js';
import { boxOfPoints, centreOf, diagonal, type Box } from '../space/box.js';
import { along } from '../space/vectors.js';
import { Body, type Face } from './body.js';
import { pointAlong } from './curves.js';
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
  /** Roughly: a curved face may bulge out of it. */
  readonly box: Box;
  readonly size: number;
  /** Traced coarsely. */
  readonly outline: Body;
  private readonly origin: Point;
  private readonly integrals = new Map<FaceDefinition, FaceIntegral>();

  constructor(readonly shells: readonly Shell[]) {
    const outlineAt = (size: number) => new Body(shells, { chord: outlineChord * size, angle: outlineAngle });
    const guess = diagonal(roughBox(shells));
    const first = outlineAt(guess);
    this.box = boxOfPoints(first.faces.flatMap(pointsOfFace));
    this.size = diagonal(this.box);
    this.origin = centreOf(this.box);
    // A ball with a pinhole is far larger than its edges.
    this.outline = this.size > 2 * guess ? outlineAt(this.size) : first;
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
}

/** Round the edges of some shells, which need not be traced for it. A face may reach far beyond its edges. */
export function roughBox(shells: readonly Shell[]): Box {
  return boxOfPoints(shells.flatMap(({ faces }) => faces.flatMap(pointsOfEdges)));
}

/** For a face that has no edges, some points of its surface. */
function pointsOfEdges({ loops, surface }: FaceDefinition): Point[] {
  const points = loops.flat().flatMap(({ edge }) => [0, 0.33, 0.67].map((share) => pointAlong(edge, share)));
  const [u, v] = surface.ranges;
  if (points.length > 0 || !Number.isFinite(u.to - u.from + v.to - v.from)) return points;
  return gridOver([u.from, v.from], [u.to, v.to]).map((uv) => surface.jet(...uv).point);
}

function pointsOfFace({ surface, region }: Face): Point[] {
  const within = surface.ruled ? [] : gridOver(region.low, region.high).filter((uv) => region.contains(uv));
  return [...region.sides.map(({ from }) => from.point), ...within.map((uv) => surface.jet(...uv).point)];
}

function gridOver(low: Point2, high: Point2): Point2[] {
  const shares = [0.13, 0.49, 0.83];
  return shares.flatMap((a) =>
    shares.map((b): Point2 => [low[0] + a * (high[0] - low[0]), low[1] + b * (high[1] - low[1])]),
  );
}
