import { applyMatrix, determinant, invertMatrix } from '../../format/index.js';
import type { Answer, Matrix, Mesh, Point } from '../../format/index.js';
import { JudgeError } from '../reference.js';
import { invalid } from '../solid/form.js';
import type { Fault } from '../solid/truth.js';
import { along, greatestStretch, times } from '../space/vectors.js';
import { Body } from './body.js';
import { pointAlong } from './curves.js';
import { remembered, sumOf } from './groups.js';
import { fillOutTo } from './loops.js';
import { Solid } from './solid.js';
import { StepError } from './step/part21.js';
import { readStep } from './step/read-shells.js';
import { netUses, type Shell } from './topology.js';

export interface PlacedSolid {
  solid: Solid;
  /** False for loose shells, of which none is marked as a void. */
  isSolid: boolean;
  matrix: Matrix;
  inverse: Matrix;
  stretch: number;
}

/** The chords of a drawing, as a share of a solid's size, and how far they turn. */
const drawn = { chord: 1e-3, angle: 0.35 };

/** An answer that is the text of a STEP file, exactly as it stands: nothing in it is mended. */
export class BrepAnswer {
  readonly measures: { volume: number; area: number; solids: number };
  readonly centroid: Point;
  /** Bound the errors of the volume and the area, with what the answer's own loose edges leave open. */
  readonly errors: { volume: number; area: number };

  private constructor(readonly solids: readonly PlacedSolid[]) {
    const each = solids.map(({ solid, matrix, stretch }) => {
      const { volume, area, centroid, error } = solid.measure();
      return {
        volume: volume * Math.abs(determinant(matrix)),
        area: area * stretch ** 2,
        centroid: applyMatrix(matrix, centroid),
        error: (error + 2 * solid.cracks) * stretch ** 2,
        size: solid.size * stretch,
        outerShells: solid.shells.filter(({ faces }) => solid.measure(faces).volume > 0).length,
      };
    });
    const volume = sumOf(each, (one) => one.volume);
    this.measures = {
      volume,
      area: sumOf(each, ({ area }) => area),
      solids: sumOf(each, ({ outerShells }) => outerShells),
    };
    const moment = each.reduce<Point>((sum, one) => along(sum, one.centroid, one.volume), [0, 0, 0]);
    this.centroid = times(moment, volume === 0 ? 0 : 1 / volume);
    this.errors = {
      volume: sumOf(each, ({ error, size }) => (error * size) / 3),
      area: sumOf(each, ({ error }) => error),
    };
  }

  /** A text that is no STEP file is the kernel's fault. Geometry that the judge does not know is not. */
  static read(text: string): BrepAnswer | Fault {
    try {
      const known = new Map<Shell[], Solid>();
      return new BrepAnswer(
        readStep(text).map(({ shells, isSolid, matrix }) => ({
          solid: remembered(known, shells(), () => new Solid(shells())),
          isSolid,
          matrix,
          inverse: invertMatrix(matrix),
          stretch: greatestStretch(matrix),
        })),
      );
    } catch (error) {
      if (!(error instanceof StepError)) throw error;
      if (error.unsupported) throw new JudgeError(`the judge cannot read the answer's STEP: ${error.message}`);
      return invalid('step', `the answer's STEP cannot be read: ${error.message}`);
    }
  }
}

/** Adds a solid's corners to `places`, and gives its triangles. */
function trianglesOf({ solid, matrix }: PlacedSolid, places: Point[]): number[] {
  const { faces, edges } = new Body(solid.shells, { chord: drawn.chord * solid.size, angle: drawn.angle });
  // A face may have put a corner on a chord that it shares. That goes on the curve, and a sliver closes the joint.
  const shared = new Set([...edges.values()].flatMap(({ points }) => points));
  const moved = new Map<Point, Point>();
  for (const { from, stretch } of faces.flatMap(({ region }) => region.sides))
    if (stretch && !shared.has(from.point)) moved.set(from.point, pointAlong(stretch, 0));
  const numbers = new Map<Point, number>();
  const numberOf = (corner: Point) =>
    remembered(numbers, corner, () => places.push(applyMatrix(matrix, moved.get(corner) ?? corner)) - 1);
  const isMirrored = determinant(matrix) < 0;
  const corners = faces.flatMap(({ facets }) =>
    facets.flatMap(({ a, b, c }) => (isMirrored ? [a, c, b] : [a, b, c]).map(numberOf)),
  );
  // A real hole must stay open, to be seen.
  const isClosed = [...netUses(faces.map(({ coedges }) => coedges)).values()].every((count) => count === 0);
  if (isClosed) fillOutTo([], corners, places);
  return corners;
}

/** What there is to draw of a solid answer: its own mesh, or else the judge's mesh of its B-rep. */
export function meshOfAnswer({ mesh, step }: Answer): Mesh | undefined {
  if (mesh || step === undefined) return mesh;
  const brep = BrepAnswer.read(step);
  if (!(brep instanceof BrepAnswer)) return undefined;
  const places: Point[] = [];
  const triangles = brep.solids.flatMap((solid) => trianglesOf(solid, places));
  return { positions: Float64Array.from(places.flat()), triangles: Uint32Array.from(triangles) };
}
