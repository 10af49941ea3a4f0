import { applyMatrix, type Point } from '../../format/index.js';
import { invalid } from '../solid/form.js';
import { figure, place, type Fault } from '../solid/truth.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfPoints, widen } from '../space/box.js';
import { dot, minus } from '../space/vectors.js';
import type { PlacedSolid } from './answer.js';
import type { Face, TracedEdge } from './body.js';
import { pointAlong } from './curves.js';
import { apart } from './frame.js';
import { groupBy, sumOf } from './groups.js';
import { onEdge } from './nearest.js';
import { misturnedHoles } from './orientation.js';
import { netUses } from './topology.js';

/** Whether a solid's shells are closed and face outwards. No edge may be further than `widestGap` from its faces. */
export function checkForm(placed: PlacedSolid, distance: number, widestGap: number): Fault | undefined {
  const { solid, stretch } = placed;
  const form = new Form(placed, distance / stretch, widestGap / stretch);
  for (const faces of groupBy(solid.outline.faces, ({ shell }) => shell).values()) {
    const fault =
      form.unmatchedEdge(faces) ?? form.misturnedFace(faces) ?? form.looseEdge(faces) ?? form.insideOut(faces);
    if (fault) return fault;
  }
  return undefined;
}

const nameOf = (kind: string, { entity }: { entity: number }) => (entity ? `${kind} #${entity}` : `a gap in a loop`);

class Form {
  /** The distances are in the solid's own coordinates. */
  constructor(
    private readonly placed: PlacedSolid,
    private readonly distance: number,
    private readonly widestGap: number,
  ) {}

  /** Two edges that run back along each other close a shell as well as one that is shared. */
  unmatchedEdge(faces: readonly Face[]): Fault | undefined {
    const { edges } = this.placed.solid.outline;
    const unmatched = [...netUses(faces.map(({ coedges }) => coedges))].flatMap(([edge, surplus]) => {
      const traced = edges.get(edge);
      return traced && surplus !== 0 && traced.length > this.widestGap ? [{ traced, surplus }] : [];
    });
    const chords = new BoxTree(
      unmatched.flatMap(({ traced, surplus }) =>
        traced.points.slice(1).map((end, index) => {
          const box = widen(boxOfPoints([traced.points[index], end]), traced.sag + traced.gap);
          return { traced, index, surplus, box, heading: minus(end, traced.points[index]) };
        }),
      ),
    );
    for (const { traced, surplus } of unmatched) {
      const index = (traced.points.length - 1) >> 1;
      const [point] = traced.edge.curve.jet(
        traced.stops[index] + 0.43 * (traced.stops[index + 1] - traced.stops[index]),
      );
      const heading = minus(traced.points[index + 1], traced.points[index]);
      const alongside = chords
        .search(boxAround(...point, this.widestGap))
        .filter((chord) => chord.traced !== traced && apart(onEdge(chord, point).point, point) <= this.widestGap);
      const others = [...groupBy(alongside, (chord) => chord.traced).values()];
      const left = surplus + sumOf(others, ([chord]) => chord.surplus * Math.sign(dot(chord.heading, heading)));
      if (left === 0 || others.some(([chord]) => chord.surplus * surplus * dot(chord.heading, heading) < 0)) continue;
      const where = `${nameOf('edge', traced.edge)}, through ${place(this.inModel(point))}`;
      return left % 2 === 0
        ? invalid('orientation', `the faces at ${where}, face opposite ways`, this.inModel(point))
        : invalid('closed', `there is no face on the other side of ${where}`, this.inModel(point));
    }
    return undefined;
  }

  misturnedFace(faces: readonly Face[]): Fault | undefined {
    for (const face of faces) {
      const { definition, region, coedges } = face;
      const perimeter = sumOf(coedges, ({ edge }) => this.traced(edge).length);
      const isSliver = () => Math.abs(this.placed.solid.measure([definition]).area) <= this.widestGap * perimeter;
      if ((definition.sense * region.sense >= 0 && misturnedHoles(face).length === 0) || isSliver()) continue;
      const witness = this.pointOf(face);
      return invalid(
        'orientation',
        `a loop of face #${definition.entity}, at ${place(witness)}, runs the wrong way round`,
        witness,
      );
    }
    return undefined;
  }

  looseEdge(faces: readonly Face[]): Fault | undefined {
    const loose = faces.flatMap(({ coedges }) => coedges).find(({ edge }) => this.traced(edge).gap > this.widestGap);
    if (!loose) return undefined;
    const [gap, allowed] = [this.traced(loose.edge).gap, this.widestGap].map((each) =>
      figure(each * this.placed.stretch),
    );
    const witness = this.inModel(pointAlong(loose.edge, 0.5));
    const where = `${nameOf('edge', loose.edge)}, through ${place(witness)}`;
    return invalid(
      'closed',
      `${where}, is ${gap} from its faces or its vertices, where ${allowed} is allowed`,
      witness,
    );
  }

  insideOut(faces: readonly Face[]): Fault | undefined {
    const { solid, isSolid } = this.placed;
    const { shell } = faces[0];
    const { volume, area, error } = solid.measure(shell.faces);
    const doubt = this.distance * area + (error + solid.cracks) * solid.size;
    if (!isSolid || (shell.isVoid ? volume <= doubt : volume >= -doubt)) return undefined;
    const witness = this.pointOf(faces[0]);
    const role = shell.isVoid ? 'the void' : 'the shell';
    return invalid('inside-out', `${role} #${shell.entity}, through ${place(witness)}, is inside out`, witness);
  }

  private traced(edge: TracedEdge['edge']): TracedEdge {
    return this.placed.solid.outline.trace(edge);
  }

  private pointOf({ region, surface }: Face): Point {
    return this.inModel(region.sides.at(0)?.from.point ?? surface.jet(...region.low).point);
  }

  private inModel(point: Point): Point {
    return applyMatrix(this.placed.matrix, point);
  }
}
