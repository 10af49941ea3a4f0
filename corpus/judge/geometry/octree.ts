import {
  leafCells,
  octantsOf,
  octreePayload,
  readCells,
  type Cell,
  type HalfSpaceTree,
  type OctreeCase,
  type OctreePayload,
} from '../../format/geometry/octree-case.js';
import type { Point } from '../../format/index.js';
import { curvedTruth } from '../curved/truth.js';
import type { Reference } from '../reference.js';
import { plainModel } from '../solid/plain.js';
import { polyhedralTruth } from '../solid/polyhedral.js';
import { scaleOf } from '../solid/scale.js';
import type { Truth } from '../solid/truth.js';
import { boxAround, centreOf, widen, type Box } from '../space/box.js';
import { along, dot, minus, normalize } from '../space/vectors.js';
import { clipToBox, meanOf } from './clip.js';
import { payloadOf, referenceOf, reject, some } from './findings.js';
import { mix } from './search.js';

type Job = OctreeCase['octree'];

const boxOf = ({ min, side }: Pick<Cell, 'min' | 'side'>): Box => [...min, ...min.map((low) => low + side)];

export function judgeOctree({ octree: job }: OctreeCase): Reference {
  const model = plainModel({ model: job.solid });
  const scale = scaleOf(model);
  const { size, rounding, curved } = scale;
  const truth = curved ? curvedTruth(model, scale) : polyhedralTruth(model);
  // Features thinner than a kernel's default tolerance may be merged away.
  const tolerance = 8e-9 * size + rounding;
  return referenceOf({ size, rounding }, tolerance, (answer) => {
    const payload = payloadOf(octreePayload, answer);
    for (const name of ['ofResult', 'ofOperands'] as const) {
      const root =
        readCells(payload[name].cells, job) ??
        reject('form', `${name} is not a tree of depth ${job.depth}`, undefined, 'invalid');
      const leaves = leafCells(root);
      checkCells(name, leaves, job, truth, tolerance);
      for (const patch of truth.patches) checkBoundary(name, root, patch.corners(), patch.normal, truth, tolerance);
      checkVolume(name, leaves, payload[name].volume, job, truth, tolerance);
      if (name === 'ofResult') checkVolume('the voxels', leaves, payload.voxelVolume, job, truth, tolerance);
    }
    checkMembership(job.points ?? [], payload.membership, truth, tolerance);
    if (curved) return;
    checkHalfSpaces(
      payload.halfSpaces ?? reject('half-spaces', 'there is no tree of half-spaces'),
      truth,
      size,
      tolerance,
    );
  });
}

/** Each cell's centre must be as it says, and each smallest part of a partial cell must be near a boundary. */
function checkCells(name: string, leaves: readonly Cell[], job: Job, { field }: Truth, tolerance: number): void {
  const smallest = (cell: Cell): Cell[] => {
    if (cell.mark !== '?' || cell.level === job.depth) return [cell];
    return octantsOf(cell).flatMap((min) => smallest({ ...cell, min, side: cell.side / 2, level: cell.level + 1 }));
  };
  for (const cell of leaves.flatMap(smallest)) {
    const centre = centreOf(boxOf(cell));
    const value = field.at(...centre);
    if (cell.mark === '?' && Math.abs(value) > (Math.sqrt(3) / 2) * cell.side + tolerance) {
      reject('tightness', `${name} leaves a cell undecided that it could decide`, centre);
    }
    if (cell.mark !== '?' && (cell.mark === '1' ? value : -value) > tolerance)
      reject('cells', `${name} has a cell on the wrong side`, centre);
  }
}

/** The true boundary may pass through a full or empty cell only where what lies beyond it is thinner than the tolerance. */
function checkBoundary(
  name: string,
  cell: Cell,
  polygon: readonly Point[],
  normal: Point,
  truth: Truth,
  tolerance: number,
): void {
  if (cell.mark === '?') return;
  const part = clipToBox(polygon, widen(boxOf(cell), cell.mark === '(' ? 0 : -4 * tolerance - 2 * (truth.blur ?? 0)));
  if (part.length === 0) return;
  if (cell.mark === '(')
    return cell.children.forEach((child) => checkBoundary(name, child, part, normal, truth, tolerance));
  const sign = cell.mark === '1' ? 1 : -1;
  const probe = along(meanOf(part), normal, sign * (3 * tolerance + (truth.blur ?? 0)));
  if (sign * truth.field.at(...probe) > tolerance)
    reject('cells', `the boundary passes through a cell that ${name} has as ${sign > 0 ? 'full' : 'empty'}`, probe);
}

function checkVolume(
  name: string,
  leaves: readonly Cell[],
  [low, high]: readonly number[],
  job: Job,
  truth: Truth,
  tolerance: number,
): void {
  const total = (marks: string) =>
    leaves.reduce((sum, { mark, side }) => (marks.includes(mark) ? sum + side ** 3 : sum), 0);
  const slack = 1e-11 * job.side ** 3;
  if (Math.abs(low - total('1')) > slack || Math.abs(high - total('1?')) > slack)
    reject('volume', `the bounds of ${name} are not the volumes of its cells`);
  const { volume, volumeError, area } = truth.measures;
  const error = volumeError + area * tolerance + slack;
  const space = widen(boxOf(job), tolerance);
  const isWhole = truth.patches.every((patch) =>
    patch.corners().every((corner) => clipToBox([corner], space).length > 0),
  );
  if (low > volume + error || (isWhole && high < volume - error)) {
    reject('volume', `the bounds ${low} and ${high} of ${name} do not enclose the volume ${volume}`);
  }
}

/** A spiral of directions, which no simple model lines up with. */
const directions = Array.from({ length: 48 }, (_, i) => {
  const z = (i + 0.5) / 24 - 1;
  return normalize([Math.sqrt(1 - z * z) * Math.cos(2.4 * i + 0.3), Math.sqrt(1 - z * z) * Math.sin(2.4 * i + 0.3), z]);
});

/** Faces of operands that cancel leave no patch, so a point on them is judged by what lies round it. */
function checkMembership(
  points: readonly Point[],
  found: OctreePayload['membership'],
  truth: Truth,
  tolerance: number,
): void {
  if (found.length !== points.length) reject('form', 'there must be one class for each point', undefined, 'invalid');
  const polygons = truth.patches.map((patch) => patch.corners());
  const radius = 100 * tolerance;
  points.forEach((point, i) => {
    const isNear = (distance: number) =>
      polygons.some((polygon) => clipToBox(polygon, boxAround(...point, distance + (truth.blur ?? 0))).length > 0);
    const own = truth.field.at(...point);
    const values =
      Math.abs(own) > tolerance ? [own] : directions.map((way) => truth.field.at(...along(point, way, radius)));
    const [inside, outside] = [values.some((value) => value < -tolerance), values.some((value) => value > tolerance)];
    const allowed =
      inside && outside
        ? Math.abs(own) <= tolerance / 100 && isNear(tolerance / 100)
          ? ['on']
          : ['in', 'on', 'out']
        : [inside ? 'in' : 'out'];
    // Within a sliver that is thinner than the tolerance, the exact class is right too.
    if (Math.abs(own) > tolerance / 100) allowed.push(own < 0 ? 'in' : 'out');
    if (allowed.includes(found[i]) || (found[i] === 'on' && isNear(tolerance))) return;
    reject('membership', `point ${i} is ${allowed[0]}, not ${found[i]}`, point);
  });
}

function holds(tree: HalfSpaceTree, point: Point): boolean {
  if ('normal' in tree) return dot(tree.normal, minus(point, tree.point)) <= 0;
  return tree.operation === 'union'
    ? tree.of.some((part) => holds(part, point))
    : tree.of.every((part) => holds(part, point));
}

function checkHalfSpaces(tree: HalfSpaceTree, { patches, field }: Truth, size: number, tolerance: number): void {
  const beside = some(patches, 60).flatMap(({ point, normal, corners }) =>
    [point, mix(point, corners()[0], 0.9)].flatMap((at) =>
      [-0.1 * size, -8 * tolerance, 8 * tolerance, 0.1 * size].map((step) => along(at, normal, step)),
    ),
  );
  const centre = centreOf(field.box);
  for (const point of [
    ...beside,
    ...directions.flatMap((way) => [0.15, 0.4, 3].map((share) => along(centre, way, share * size))),
  ]) {
    const value = field.at(...point);
    if (Math.abs(value) > 2 * tolerance && holds(tree, point) !== value < 0)
      reject(
        'half-spaces',
        `the tree of half-spaces has a point ${value < 0 ? 'outside' : 'inside'} that is not`,
        point,
      );
  }
}
