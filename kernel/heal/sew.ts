/** Makes a solid of faces from outside. Surfaces stay as they are given, and edges and vertices take up the gaps. */
import { boxAround, diagonalOf, magnitudeOf } from '../geometry/boxes/box.js';
import { RefusalError } from '../math/errors.js';
import { problemsOfCurved } from '../query/curved/validate.js';
import { CurvedBody } from '../topology/body.js';
import type { Edge } from '../topology/edge.js';
import { Solid } from '../topology/solid.js';
import { withFittedTolerances } from '../topology/tolerances.js';
import { coedgesOf, placeOf, SewingError, type DraftFace, type NoteRepair } from './draft.js';
import { maximal, withoutSeams } from './maximal.js';
import { facingAlike, facingOutwards, withRegions } from './orient.js';
import { polyhedronOf } from './polygons.js';
import { stitched } from './stitch.js';

/** Surfaces and curves that agree to this share of the solid's size are one: files carry nine digits or more. */
const SAME_SHAPE = 1e-8;

/** The rounding of a file's coordinates, as a share of them. */
const SAME_PLACE = 1e-12;

/** Edges and vertices that are not shared, but lie within this share of the size, are meant to be. */
const LEAST_GAP = 1e-5;

/** The loosest edges of sound files are about a hundredth of their solid's size. One past this share is damage. */
const MOST_LOOSENESS = 0.03;

/**
 * The solid that an exporter's faces bound: a polyhedron, if it is one.
 * @param accuracy the distance below which the exporter holds points to be one
 * @throws SewingError for a face at fault, and RefusalError if they close up but bound no solid
 */
export function sewFaces(drafts: readonly DraftFace[], accuracy: number, mend: NoteRepair): Solid {
  const box = boxAround(
    drafts.flatMap(({ loops }) => loops.flat().flatMap(({ edge }) => [edge.box.min, edge.box.max])),
  );
  const size = drafts.some(({ loops }) => loops.length > 0) ? diagonalOf(box) : 0;
  const gap = Math.max(LEAST_GAP * size, Math.min(accuracy, (MOST_LOOSENESS * size) / 10));
  const faces = fitted(withoutSeams(stitched(drafts, gap, mend)));
  checkLooseness(faces, Math.max(accuracy, SAME_SHAPE * size), MOST_LOOSENESS * size, mend);
  const sameness = size === 0 ? 0 : SAME_SHAPE * size + SAME_PLACE * magnitudeOf(box);
  return polyhedronOf(faces, size) ?? new Solid(enclosedBy(faces, sameness, mend));
}

/**
 * The body that faces bound which already share their edges.
 * @param sameness how far apart the surfaces of neighbours may be and still be one
 * @param resolution the body's own
 */
export function enclosedBy(
  closed: readonly DraftFace[],
  sameness: number,
  mend: NoteRepair,
  resolution = 0,
): CurvedBody {
  const oriented = facingAlike(withRegions(closed, mend), mend);
  const kept = new Set(oriented);
  const joined = maximal(oriented, sameness);
  const doubtful = coedgesOf(joined.filter((face) => !kept.has(face)));
  const faces = fitted(joined, (edge) => doubtful.has(edge));
  const body = facingOutwards(new CurvedBody(faces, resolution), () =>
    mend(faces[0].source, 'turned a shell that was inside out'),
  );
  const [problem] = problemsOfCurved(body);
  if (problem) throw new RefusalError(problem);
  return body;
}

export function fitted(faces: readonly DraftFace[], isDoubtful?: (edge: Edge) => boolean): DraftFace[] {
  return withFittedTolerances(faces, isDoubtful).map((face, i) => (face === faces[i] ? faces[i] : faces[i].with(face)));
}

function checkLooseness(faces: readonly DraftFace[], expected: number, most: number, mend: NoteRepair): void {
  const loose = [...coedgesOf(faces)]
    .map(([edge, [{ face }]]) => ({ edge, face, gap: Math.max(edge.start.tolerance, edge.end.tolerance) }))
    .filter(({ gap }) => !(gap <= Math.min(expected, most)));
  if (loose.length === 0) return;
  const { edge, face, gap } = loose.reduce((a, b) => (b.gap > a.gap ? b : a));
  const [figure, place] = [Number(gap.toPrecision(2)), placeOf(edge.at(0.5))];
  if (!(gap <= most))
    throw new SewingError(face.source, `has an edge through ${place} that misses its faces or vertices by ${figure}`);
  mend(
    face.source,
    `widened edges that miss their faces or vertices: ${loose.length}, at most to ${figure} at ${place}`,
  );
}
