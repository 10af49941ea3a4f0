import { applyMatrix, hasOperands, leavesOf, matrixOf } from '../../../corpus/format/index.js';
import type { Point, Profile, Shape, ShapeOfType, SolidCase } from '../../../corpus/format/index.js';
import { plainModel } from '../../../corpus/judge/solid/plain.js';
import { leafBox } from '../../../corpus/judge/solid/scale.js';
import { edited, groupPlaces, placesIn } from './json.js';
import { chunks, without, type Candidate } from './pass.js';
import { followedBy, rewriteCase, shapesOf } from './tree.js';

function boxAround(points: readonly Point[]): ShapeOfType<'box'> {
  const corner = (pick: (a: number, b: number) => number): Point =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  return { type: 'box', min: corner(Math.min), max: corner(Math.max) };
}

/** Plainer primitives that take about the same room, before any transform. */
function standIns(shape: Shape): Shape[] {
  if (hasOperands(shape) || shape.type === 'ref' || ['box', 'halfspace', 'file'].includes(shape.type)) return [];
  const [x0, y0, z0, x1, y1, z1] = leafBox(leavesOf(plainModel({ model: shape }))[0]);
  const box: Shape = { type: 'box', min: [x0, y0, z0], max: [x1, y1, z1] };
  if (shape.type !== 'cone') return [box];
  const faceting = shape.segments === undefined ? {} : { segments: shape.segments };
  return [box, { type: 'cylinder', radius: x1, height: shape.height, ...faceting }];
}

function* plainerProfiles(shape: Shape): Iterable<Shape> {
  if (!('profile' in shape)) return;
  const profile: Profile = shape.profile;
  for (const [start, end] of chunks(profile.length - 1)) {
    yield { ...shape, profile: profile.toSpliced(start + 1, end - start) } as Shape;
  }
  for (const [index, ring] of profile.entries()) {
    for (const [start, end] of chunks(ring.length)) {
      if (ring.length - (end - start) < 3) continue;
      yield { ...shape, profile: profile.with(index, ring.toSpliced(start, end - start)) } as Shape;
    }
  }
  if (shape.type === 'revolve' && shape.degrees !== undefined) yield without(shape, 'degrees');
}

/** A box with its first step worked into its corners, where that leaves it a box. */
function* absorbedStep(shape: Shape): Iterable<Shape> {
  if (shape.type !== 'box' || !shape.transform?.length) return;
  const matrix = matrixOf(shape.transform.slice(0, 1));
  const keepsAxes = matrix.filter((entry, index) => index % 4 < 3 && entry !== 0).length === 3;
  const corners = [shape.min, shape.max].map((corner) => applyMatrix(matrix, corner));
  if (keepsAxes) yield followedBy(boxAround(corners), shape.transform.slice(1));
}

function eachLeaf(alternatives: (leaf: Shape) => Iterable<Shape>) {
  return function* (subject: SolidCase): Iterable<Candidate> {
    for (const leaf of shapesOf(subject).filter((shape) => !hasOperands(shape))) {
      for (const other of alternatives(leaf)) {
        yield () => rewriteCase(subject, (original, rebuilt) => (original === leaf ? other : rebuilt));
      }
    }
  };
}

export const replaceLeaves = eachLeaf((leaf) => standIns(leaf).map((other) => followedBy(other, leaf.transform)));
export const simplifyProfiles = eachLeaf(plainerProfiles);
export const absorbSteps = eachLeaf(absorbedStep);

export function* reduceSegments(subject: SolidCase): Iterable<Candidate> {
  const counts = placesIn(subject, new Set(['vertices', 'faces', 'profile'])).filter(
    ({ key, value }) => key === 'segments' && typeof value === 'number',
  );
  const equals = [...groupPlaces(counts, ({ value }) => value).values()];
  for (const places of [...equals, ...counts.map((place) => [place])]) {
    const count = Number(places[0].value);
    for (const fewer of new Set([3, 4, 6, 8, Math.ceil(count / 2), count - 4, count - 2, count - 1])) {
      if (fewer >= 1 && fewer < count) yield () => edited(places.map((place) => [place, fewer]));
    }
  }
}
