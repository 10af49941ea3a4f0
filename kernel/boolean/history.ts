import { inBox, grown, overlaps } from '../geometry/boxes/box.js';
import { INNER_FRACTIONS, steps } from '../math/sampling.js';
import { distance, type Vec3 } from '../math/vec3.js';
import type { FaceSource, Making } from '../polyhedra/boolean/report.js';
import { sourcesOfFaces } from '../polyhedra/boolean/sources.js';
import { brepOf } from '../query/elements.js';
import { toleranceOf } from '../query/measure.js';
import type { BrepEdge, BrepFace } from '../topology/brep/index.js';
import type { Edge } from '../topology/edge.js';
import type { EdgeHistory, History, LazyHistory } from '../topology/history.js';
import { Solid, type Body } from '../topology/solid.js';

/** A result's edge and the operand's that it came from may each be off by the tolerance, and in two directions. */
const TOLERANCES = 4;

/** The points of a new edge at which it is looked for on the operands' faces. */
const SAMPLES = 16;

/**
 * The history of a Boolean. It holds the operands' bodies and not their own histories, so that a chain of operations keeps
 * only its last step alive, and lets go of them once it is worked out.
 * @param turnedFrom the first operand whose faces the result has turned over
 */
export function historyOf(result: Body, making: Making | undefined, operands: Body[], turnedFrom: number): LazyHistory {
  let state: History | Parameters<typeof derive> = [new Solid(result, making), operands, turnedFrom];
  return () => (state = Array.isArray(state) ? derive(...state) : state);
}

function derive(result: Solid, operands: readonly Body[], turnedFrom: number): History {
  const { body, making } = result;
  const tolerance = TOLERANCES * toleranceOf(result);
  const polyhedra = operands.flatMap((operand) => (operand.kind === 'planar' ? [operand.polyhedron] : []));
  const faces =
    body.kind === 'planar'
      ? sourcesOfFaces(body.polyhedron, polyhedra, turnedFrom, tolerance)
      : (making?.faceSources ?? []);
  const breps = operands.map((operand) => brepOf(new Solid(operand)));
  const operandFaces = breps.map((brep) => brep.faces());
  const given = breps.flatMap((brep, operand) => brep.edges().map((edge) => ({ operand, edge })));
  const made = brepOf(result).edges();
  const near = overlaps(
    made.map((edge) => grown(edge.box, tolerance)),
    given.map(({ edge }) => edge.box),
  );
  const edges = new Array<EdgeHistory>(made.length);
  made.forEach((edge, i) => {
    const sides = edge.faces().map(({ id }) => faces[id]);
    const bounds = (operand: number, { id }: BrepFace): boolean =>
      sides.some((sources) => sources.some((source) => source.operand === operand && source.face === id));
    const sources = near[i]
      .map((k) => given[k])
      .filter(
        ({ operand, edge: old }) => old.faces().some((face) => bounds(operand, face)) && overlap(edge, old, tolerance),
      )
      .map(({ operand, edge: old }) => ({ operand, edge: old.id }));
    const crossed = sources.length > 0 ? [] : sides.flatMap((side) => holding(edge, side, operandFaces, tolerance));
    edges[edge.lineage?.index ?? i] = { sources, crossedFaces: crossed };
  });
  return { faces, edges };
}

/** Whether two edges run together over some length. Such a stretch begins and ends at a vertex of one or the other. */
function overlap(edge: Edge, other: Edge, tolerance: number): boolean {
  const cuts = [other.start, other.end].map(({ point }) => edge.locate(point));
  const ends = [edge.t0, ...cuts.sort((a, b) => a - b), edge.t1];
  const least = Math.min(tolerance, edge.length / ends.length);
  return ends.slice(1).some((to, i) => {
    const points = INNER_FRACTIONS.map((share) => edge.curve.point(ends[i] + share * (to - ends[i])));
    const isLong = distance(points[0], points[2]) > least / 2;
    return isLong && points.every((point) => other.distanceTo(point) <= tolerance);
  });
}

/** Of the sources of a face that was merged from several, those that a new edge passes over. */
function holding(
  edge: BrepEdge,
  sources: readonly FaceSource[],
  operandFaces: readonly (readonly BrepFace[])[],
  tolerance: number,
): readonly FaceSource[] {
  if (sources.length < 2) return sources;
  const points = steps(0.5 / SAMPLES, 1 - 0.5 / SAMPLES, 1 / SAMPLES).map((share) => edge.at(share));
  const holds = (face: BrepFace, point: Vec3): boolean =>
    inBox(face.box, point, tolerance) && face.region.contains(point);
  const found = sources.filter(({ operand, face }) =>
    points.some((point) => holds(operandFaces[operand][face], point)),
  );
  return found.length > 0 ? found : sources;
}
