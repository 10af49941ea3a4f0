import { applyMatrix, type Answer, type Point } from '../../format/index.js';
import { checkFigures } from '../solid/figures.js';
import type { Allowance } from '../solid/place.js';
import { firmDepth, isExactSheet } from '../solid/sheets.js';
import { figure, place, type Fault, type Patch, type Truth } from '../solid/truth.js';
import { boxOfPoints } from '../space/box.js';
import { cross, dot, mapNormal, minus, norm } from '../space/vectors.js';
import type { BrepAnswer, PlacedSolid } from './answer.js';
import type { Face, Facet } from './body.js';
import { checkForm } from './form.js';
import { pointOn } from './gap.js';
import { largestOfRuns } from './groups.js';
import { Nearest, parametersAt } from './nearest.js';
import { Plane } from './surfaces.js';

export interface Finding {
  fault: Fault | undefined;
  /** The furthest that the answer was seen to be from the true boundary, and where. */
  deviation: number;
  witness: Point | undefined;
}

/** So many points of each face are tried against the truth, and of each edge besides its ends. */
const probes = { face: 16, edge: 4 };

/** Form is reported before measures, and measures before place, as for a mesh. `answer` has the kernel's own figures. */
export function checkBrep(brep: BrepAnswer, answer: Answer, truth: Truth, allowance: Allowance): Finding {
  // An edge lies between two faces, each of which may be off by the tolerance.
  const widestGap = 2 * allowance.distance + (truth.looseness ?? 0);
  for (const solid of brep.solids) {
    const fault = checkForm(solid, allowance.distance, widestGap);
    if (fault) return { fault, deviation: 0, witness: fault.witness };
  }
  const { fault: misplaced, deviation, witness } = new BrepPlacing(brep, truth, allowance);
  const own = checkFigures(
    { status: 'ok', measures: brep.measures, centroid: brep.centroid },
    widened(truth, brep),
    allowance,
  );
  if (own) {
    const reason = `by the answer's faces, ${own.reason}${misplaced ? `; ${misplaced.reason}` : ''}`;
    return { fault: { ...own, reason, witness: misplaced?.witness ?? own.witness }, deviation, witness };
  }
  const fault =
    misplaced ?? checkSolids(brep, answer, allowance) ?? checkFigures(answer, widened(truth, brep), allowance);
  return { fault, deviation, witness };
}

function widened(truth: Truth, brep: BrepAnswer): Truth {
  const { measures, secondOpinion } = truth;
  return {
    ...truth,
    measures: {
      ...measures,
      volumeError: measures.volumeError + brep.errors.volume,
      areaError: measures.areaError + brep.errors.area,
    },
    secondOpinion: secondOpinion && (() => widened(secondOpinion(), brep)),
  };
}

/** A shell that is no thicker than the tolerance may be counted or not. */
function checkSolids({ solids, measures }: BrepAnswer, answer: Answer, { distance }: Allowance): Fault | undefined {
  const reported = answer.measures?.solids;
  const thicknesses = solids.flatMap(({ solid, stretch }) =>
    solid.shells.map(({ faces }) => solid.measure(faces)).map(({ volume, area }) => (stretch * volume) / area || 0),
  );
  const [least, most] = [distance, -distance].map((limit) => thicknesses.filter((each) => each > limit).length);
  if (reported === undefined || (reported >= least && reported <= most)) return undefined;
  return {
    verdict: 'wrong',
    check: 'solids',
    reason: `the answer reports ${reported} solids, but its B-rep has ${measures.solids}`,
  };
}

/** Finds how far a B-rep is from the true boundary, looking from each of the two towards the other. */
class BrepPlacing implements Finding {
  fault: Fault | undefined = undefined;
  deviation = 0;
  witness: Point | undefined = undefined;
  private readonly searches: { placed: PlacedSolid; nearest: Nearest }[];

  constructor(
    brep: BrepAnswer,
    private readonly truth: Truth,
    private readonly allowance: Allowance,
  ) {
    for (const placed of brep.solids) {
      const { faces, edges } = placed.solid.outline;
      for (const face of faces) this.checkFace(placed, face);
      const vertices = new Set([...edges.keys()].flatMap(({ start, end }) => [start, end]));
      const onEdges = [...edges.values()].flatMap(({ edge, stops }) => {
        const count = Math.min(probes.edge, stops.length - 1);
        return Array.from(
          { length: count },
          (_, i) => edge.curve.jet(edge.from + ((i + 0.47) / count) * (edge.to - edge.from))[0],
        );
      });
      for (const point of [...vertices, ...onEdges]) this.checkOnBoundary(applyMatrix(placed.matrix, point), 'edge');
    }
    this.searches = brep.solids.map((placed) => ({ placed, nearest: new Nearest(placed.solid.outline, 0) }));
    for (const patch of truth.patches) if (!this.fault) this.checkPresent(patch);
  }

  private checkFace(placed: PlacedSolid, face: Face): void {
    const { matrix } = placed;
    for (const { largest: facet } of largestOfRuns(face.facets, probes.face, ({ normal }) => norm(normal))) {
      const foot = face.foot(pointOn(facet, 0.36, 0.31), parametersAt(facet, 0.36, 0.31));
      if (!face.region.contains(foot.uv)) continue;
      const point = applyMatrix(matrix, foot.point);
      this.checkOnBoundary(point, `face #${face.definition.entity}`);
      if (this.fault || !(face.surface instanceof Plane) || !this.isSheet(placed, facet)) continue;
      const reason = `a sheet of no thickness lies at ${place(point)}, between faces that coincide exactly`;
      this.fault = { verdict: 'wrong', check: 'place', reason, witness: point };
    }
  }

  private isSheet({ matrix }: PlacedSolid, facet: Facet): boolean {
    const [a, b, c] = [facet.a, facet.b, facet.c].map((corner) => applyMatrix(matrix, corner));
    const triangle = { a, b, c, normal: cross(minus(b, a), minus(c, a)), box: boxOfPoints([a, b, c]) };
    return isExactSheet(this.truth.field, triangle, this.allowance.distance);
  }

  private checkOnBoundary(point: Point, what: string): void {
    const value = this.truth.field.at(...point);
    if (!this.note(Math.abs(value), point)) return;
    const where = `${figure(Math.abs(value))} ${value < 0 ? 'inside' : 'outside'} the true solid`;
    const reason = `the answer's ${what} at ${place(point)} is ${where}; ${figure(this.allowance.distance)} is allowed`;
    this.fault = { verdict: 'wrong', check: 'place', reason, witness: point };
  }

  /** A piece of the true boundary may be missing only if moving the operands' faces within the tolerance removes it. */
  private checkPresent({ point, normal }: Patch): void {
    const slack = this.allowance.distance + (this.truth.blur ?? 0);
    if (this.hasFaceAt(point, normal, 2 * slack)) return;
    const depth = firmDepth(this.truth.field, point, normal, slack);
    if (depth === undefined || this.hasFaceAt(point, normal, depth + 2 * slack)) return;
    const away = Math.min(
      ...this.searches.map(
        ({ placed, nearest }) => placed.stretch * nearest.roughDistance(applyMatrix(placed.inverse, point)),
      ),
    );
    this.note(Number.isFinite(away) ? Math.max(away, depth) : depth, point);
    const reason = `the answer lacks the face at ${place(point)}: none that faces its way is within ${figure(depth + 2 * slack)} of there`;
    this.fault = { verdict: 'wrong', check: 'face', reason, witness: point };
  }

  private hasFaceAt(point: Point, normal: Point, reach: number): boolean {
    return this.searches.some(({ placed: { inverse, stretch }, nearest }) =>
      nearest
        .within(applyMatrix(inverse, point), reach / stretch)
        .some(({ foot }) => dot(mapNormal(inverse, foot.normal), normal) > 0),
    );
  }

  /** True if this is the worst point so far, and out of tolerance. */
  private note(deviation: number, point: Point): boolean {
    if (deviation <= this.deviation) return false;
    [this.deviation, this.witness] = [deviation, point];
    return deviation > this.allowance.distance;
  }
}
