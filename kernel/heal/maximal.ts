/** The kernel's faces and edges are maximal and have no seams. Exporters cut theirs wherever a surface closes. */
import { gapOfFace } from '../boolean/curved/coincide.js';
import { joinEdges } from '../boolean/curved/join.js';
import { diagonalOf } from '../geometry/boxes/box.js';
import { Partition } from '../math/partition.js';
import { OFF_CENTRE } from '../math/sampling.js';
import { dot } from '../math/vec3.js';
import { headOf, tailOf, type Coedge, type Edge, type Loop } from '../topology/edge.js';
import { traceLoops } from '../topology/loops.js';
import { coedgesOf, type DraftCoedge, type DraftFace } from './draft.js';

/** Those that do not have the same faces on both their sides, and nothing else. */
function outerCoedges(faces: readonly DraftFace[], all: ReadonlyMap<Edge, readonly DraftCoedge[]>): Coedge[] {
  const members = new Set(faces);
  const isInner = (pair: readonly DraftCoedge[] = []): boolean =>
    pair.length === 2 && pair[0].sense !== pair[1].sense && pair.every(({ face }) => members.has(face));
  return faces.flatMap(({ loops }) => loops.flat()).filter(({ edge }) => !isInner(all.get(edge)));
}

const isChained = (loop: Loop): boolean =>
  loop.every((coedge, i) => headOf(coedge) === tailOf(loop[(i + 1) % loop.length]));

/** Also puts in order the edges of a loop that are listed out of it. */
export function withoutSeams(faces: readonly DraftFace[]): DraftFace[] {
  const all = coedgesOf(faces);
  return faces.map((face) => {
    const kept = outerCoedges([face], all);
    if (kept.length === face.loops.flat().length && face.loops.every(isChained)) return face;
    return face.with({ loops: traceLoops(kept, face.surface, face.sense) });
  });
}

/** Joins neighbours that lie on one surface, and edges that continue each other, within the tolerance. */
export function maximal(faces: readonly DraftFace[], tolerance: number): DraftFace[] {
  const all = coedgesOf(faces);
  const classes = new Partition<DraftFace>();
  for (const [edge, pair] of all) {
    if (pair.length !== 2) continue;
    const [a, b] = pair.map(({ face }) => classes.find(face));
    if (a === b || a.surface.kind !== b.surface.kind) continue;
    const point = edge.at(OFF_CENTRE);
    if (dot(a.outwardNormal(point), b.outwardNormal(point)) <= 0) continue;
    // Each class lies on the surface of its largest face, which pins that surface down best.
    const [large, small] = diagonalOf(a.box) >= diagonalOf(b.box) ? [a, b] : [b, a];
    const isSame =
      a.surface === b.surface ||
      (a.surface.kind !== 'nurbs' &&
        [small, ...pair.map(({ face }) => face)].every((face) => gapOfFace(face, large.surface, tolerance) < Infinity));
    if (isSame) classes.join(large, small);
  }
  const groups = classes.classes(faces).map((members) => {
    const face = classes.find(members[0]);
    return {
      face,
      surface: face.surface,
      sense: face.sense,
      coedges: outerCoedges(members, all),
      size: members.length,
    };
  });
  joinEdges(groups, [], tolerance);
  return groups.map(({ face, coedges, size }) => {
    const isUnchanged = size === 1 && coedges.every(({ edge }) => all.has(edge));
    return isUnchanged ? face : face.with({ loops: traceLoops(coedges, face.surface, face.sense) });
  });
}
