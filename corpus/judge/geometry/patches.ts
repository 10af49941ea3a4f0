import { ringFrom } from '../../format/geometry/net.js';
import { patchesPayload, type PatchesCase, type PatchesPayload } from '../../format/geometry/patches-case.js';
import type { Point } from '../../format/index.js';
import type { Reference } from '../reference.js';
import { figure } from '../solid/truth.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfPoints, type Box } from '../space/box.js';
import { along, cross, dot, minus, norm, normalize } from '../space/vectors.js';
import { checkCorners, checkReflex } from './corners.js';
import { extentOf, payloadOf, referenceOf, reject, type Findings } from './findings.js';
import { borderNormal, borderOf, cubicSlope } from './gregory.js';
import { gap, mix, most } from './search.js';
import { Patch } from './splines.js';
import { cubicAt, edgeKey, Strands, type EdgeOf, type Strand } from './strands.js';

/** The most by which normals may differ across a smooth edge, in radians. */
const smoothWithin = 1e-6;

export function judgePatches({ patches: job }: PatchesCase): Reference {
  const extent = extentOf(job.vertices);
  const truth = new Strands(job);
  return referenceOf(extent, 1e-11 * extent.size, (answer, findings) => {
    const payload = payloadOf(patchesPayload, answer);
    const spelt = (faces: Iterable<readonly number[]>) =>
      [...faces]
        .map((face) => `${ringFrom(face, Math.min(...face))}`)
        .sort()
        .join(';');
    if (spelt(payload.faces) !== spelt(truth.net.faces))
      reject('topology', 'the faces are not those that the edits make');
    const edges = new Map(payload.edges.map((edge) => [edgeKey(...edge.ends), edge]));
    const edgeOf: EdgeOf = (from, to) => {
      const edge = edges.get(edgeKey(from, to)) ?? reject('topology', `there is no curve from ${from} to ${to}`);
      return edge.ends[0] === from ? edge : { ...edge, points: edge.points.toReversed() };
    };
    for (const strand of truth.all) checkStrand(truth, strand, edgeOf, findings);
    if (payload.reflex) return checkReflex(truth, payload.faces.at(payload.reflex.face), payload.reflex.vertex, edgeOf);
    checkCorners(truth, edgeOf);
    checkCreases(truth, edgeOf);
    checkSeams(payload, edgeOf, findings);
    checkCoons(payload, findings);
  });
}

/** The edges of a strand must be parts of one cubic, which is the case's if it gave one, and must end on their vertices. */
function checkStrand(truth: Strands, { stops, controls }: Strand, edgeOf: EdgeOf, findings: Findings): void {
  const parts = stops.slice(1).map((to, i) => ({ from: stops[i], to, ...edgeOf(stops[i].vertex, to.vertex) }));
  const [first, last] = [parts[0], parts[parts.length - 1]];
  const whole = last.to.t - first.from.t;
  const handle = ({ from, to }: typeof first, end: Point, next: Point) => mix(end, next, whole / (to.t - from.t));
  const cubic = controls ?? [
    first.points[0],
    handle(first, first.points[0], first.points[1]),
    handle(last, last.points[3], last.points[2]),
    last.points[3],
  ];
  for (const { from, to, points } of parts) {
    for (const share of [0, 0.3, 0.7, 1]) {
      const point = cubicAt(cubic, (from.t + share * (to.t - from.t) - first.from.t) / whole);
      findings.off(
        'in-step',
        `the edge from ${from.vertex} to ${to.vertex} has left its curve`,
        gap(cubicAt(points, share), point),
        point,
      );
    }
  }
  for (const [vertex, point] of [
    [first.from.vertex, cubic[0]],
    [last.to.vertex, cubic[3]],
  ] as const) {
    const place = truth.places.get(vertex) ?? edgeOf(vertex, truth.net.neighbours(vertex)[0]).points[0];
    findings.off('in-step', `a curve misses vertex ${vertex}`, gap(point, place), place);
  }
}

/** A crease is the right answer only where the case's curves do not leave some vertex in one plane. */
function checkCreases(truth: Strands, edgeOf: EdgeOf): void {
  const isTilted = (vertex: number) => {
    const tangents = truth.net.neighbours(vertex).map((to) => normalize(cubicSlope(edgeOf(vertex, to).points, 0)));
    const normal = tangents.map((tangent) => cross(tangents[0], tangent)).reduce((a, b) => (norm(b) > norm(a) ? b : a));
    return (
      norm(normal) > 1e-9 &&
      (tangents.length === 2 || most(tangents.map((tangent) => Math.abs(dot(tangent, normalize(normal))))) > 1e-10)
    );
  };
  const tilted = new Set(truth.all.flatMap(({ stops }) => stops.map(({ vertex }) => vertex)).filter(isTilted));
  for (const { stops } of truth.all) {
    const crease = stops
      .slice(1)
      .map(({ vertex }, i) => edgeOf(stops[i].vertex, vertex))
      .find((edge) => edge.crease);
    if (!crease) continue;
    const hangs = stops.some(({ vertex }) => !truth.places.has(vertex));
    const excused = stops.some(({ vertex }) => tilted.has(vertex)) || (hangs && (truth.disturbed || tilted.size > 0));
    if (truth.smoothed || !excused)
      reject('crease', 'an edge is said to be a crease, but its curves can meet smoothly', cubicAt(crease.points, 0.5));
  }
}

interface Border {
  readonly patch: PatchesPayload['gregory'][number];
  readonly side: number;
  readonly points: readonly Point[];
  readonly box: Box;
}

/** The parameter at which a cubic passes through a point, if it does. */
function placeOn(points: readonly Point[], target: Point, within: number): number | undefined {
  let t = [0.1, 0.5, 0.9].reduce((a, b) => (gap(cubicAt(points, b), target) < gap(cubicAt(points, a), target) ? b : a));
  for (let round = 0; round < 8; round++) {
    const [miss, slope] = [minus(target, cubicAt(points, t)), cubicSlope(points, t)];
    if (norm(miss) <= within) return t;
    // What is left of the miss is across the curve, and no step will lessen it.
    if (Math.abs(dot(miss, slope)) < 0.01 * norm(miss) * norm(slope)) break;
    t = Math.min(1, Math.max(0, t + dot(miss, slope) / (3 * dot(slope, slope))));
  }
  return undefined;
}

/** Every border must be met by another that runs the other way, with the same normal; every edge by a patch of each face. */
function checkSeams({ gregory, faces }: PatchesPayload, edgeOf: EdgeOf, findings: Findings): void {
  const within = findings.tolerance + findings.extent.rounding;
  const borders = gregory.flatMap((patch) =>
    [0, 1, 2, 3].map((side): Border => ({
      patch,
      side,
      points: borderOf(patch.points, side),
      box: boxOfPoints(borderOf(patch.points, side)),
    })),
  );
  const tree = new BoxTree(borders);
  const through = (point: Point, way: Point) =>
    tree.search(boxAround(...point, within)).flatMap((border) => {
      const t = placeOn(border.points, point, within);
      return t !== undefined && dot(cubicSlope(border.points, t), way) > 0 ? [{ border, t }] : [];
    });
  const creases: (readonly Point[])[] = [];
  faces.forEach((face, index) =>
    face.forEach((from, i) => {
      const { points, crease } = edgeOf(from, face[(i + 1) % face.length]);
      if (crease) creases.push(points);
      for (const share of [0.23, 0.71]) {
        const owners = through(cubicAt(points, share), cubicSlope(points, share));
        if (owners.length !== 1 || owners[0].border.patch.face !== index)
          reject('filled', `face ${index} has no one patch along its edge from ${from}`, cubicAt(points, share));
      }
    }),
  );
  for (const { patch, side, points } of borders) {
    for (const share of [0.13, 0.61]) {
      const point = cubicAt(points, share);
      const other =
        through(point, along([0, 0, 0], cubicSlope(points, share), -1)).at(0) ??
        reject('closed', 'a patch has no neighbour here', point, 'invalid');
      const jump = gap(
        borderNormal(patch.points, side, share),
        borderNormal(other.border.patch.points, other.border.side, other.t),
      );
      if (jump <= smoothWithin || creases.some((curve) => placeOn(curve, point, within) !== undefined)) continue;
      reject('tangent-plane', `the normal jumps by ${figure(jump)} between two patches`, point);
    }
  }
}

/** Each Coons patch must be the blend of the borders of the Gregory patch in its place. */
function checkCoons({ gregory, coons }: PatchesPayload, findings: Findings): void {
  if (coons.length !== gregory.length)
    reject('filled', `there are ${coons.length} Coons patches for ${gregory.length} places`);
  coons.forEach((spline, i) => {
    const patch = new Patch(spline);
    const [bottom, right, top, left] = [0, 1, 2, 3].map((side) => borderOf(gregory[i].points, side));
    const [u, v] = [0.31, 0.83];
    const ruled = along(
      mix(cubicAt(bottom, u), cubicAt(top, 1 - u), v),
      mix(cubicAt(left, 1 - v), cubicAt(right, v), u),
      1,
    );
    const point = minus(ruled, mix(mix(bottom[0], bottom[3], u), mix(top[3], top[0], u), v));
    findings.off(
      'coons',
      'a Coons patch misses the blend of its sides',
      gap(patch.point(...patch.place(u, v)), point),
      point,
    );
  });
}
