import { isFailure, type Mesh, type Point } from '../../../corpus/format/index.js';
import { findShells, type UnmatchedEdge } from '../../../corpus/judge/mesh/shells.js';
import { Surface } from '../../../corpus/judge/mesh/surface.js';
import { piercings } from '../../../corpus/judge/solid/form.js';
import { along, minus, norm } from '../../../corpus/judge/space/vectors.js';
import type { Mark, Outcome } from '../schemas/cases.js';

const MOST_MARKS = 200;

/**
 * An open edge may be as long as the model, and the crack beside it 1e-9 wide. What there is to see is where one of its
 * ends comes nearest to another open vertex.
 */
function openEdgeMarks(edges: UnmatchedEdge[]): Mark[] {
  const ends = edges.flatMap(({ from, to }) => [from, to]);
  const gapAt = (end: Point) => {
    const gaps = ends.map((other) => minus(other, end)).filter((gap) => norm(gap) > 0);
    const gap = gaps.reduce((least, next) => (norm(next) < norm(least) ? next : least));
    return { focus: along(end, gap, 0.5), size: norm(gap) };
  };
  return edges.map(({ from, to }) => {
    const [start, end] = [gapAt(from), gapAt(to)];
    return { kind: 'open edge', ends: [from, to], ...(start.size <= end.size ? start : end) };
  });
}

function meshMarks(mesh: Mesh, tolerance: number): Mark[] {
  const surface = new Surface(mesh);
  const open = findShells(mesh, surface).unmatched.filter(({ from, to }) => norm(minus(to, from)) > 0);
  const crossings: Mark[] = [];
  for (const { point, depth } of piercings(surface, tolerance)) {
    if (crossings.push({ kind: 'crossing', focus: point, size: depth }) >= MOST_MARKS) break;
  }
  return [...openEdgeMarks(open.slice(0, MOST_MARKS)).sort((a, b) => a.size - b.size), ...crossings];
}

/** Where to look in an answer that failed. `mesh` must have finite numbers and indices in range. */
export function marksOf({ verdict, witness, deviation, tolerance, size }: Outcome, mesh?: Mesh): Mark[] {
  if (!isFailure(verdict)) return [];
  const marks = mesh ? meshMarks(mesh, tolerance ?? 0) : [];
  if (witness?.length !== 3) return marks;
  return [{ kind: 'witness', focus: witness, size: deviation || (size || 1) / 100 }, ...marks];
}
