// Case files that pass each limit: by the least that will do, and by as much as a file or a request has room for.
import { geometryLimits } from '../../corpus/format/geometry/splines.js';
import { limits } from '../../corpus/format/index.js';

export interface Excess {
  limit: string;
  /** What the refusal must say. */
  says: RegExp;
  /** A case that is just over the limit or, given `room`, one of nearly so many bytes. */
  text(room?: number): string;
  /** Whether more room makes a difference. */
  grows: boolean;
}

export const BOX = '{"type":"box","min":[0,0,0],"max":[1,1,1]}';
export const solid = (model: string): string => `{"name":"a","model":${model}}`;

const countFor = (most: number, bytesEach: number, room = 0): number =>
  Math.max(most + 1, Math.floor((room - 1000) / bytesEach));

function longList(limit: string, most: number, entry: string, around: (list: string) => string): Excess {
  const list = (room?: number) => `[${`${entry},`.repeat(countFor(most, entry.length + 1, room) - 1)}${entry}]`;
  return { limit, says: new RegExp(`\\b${most}\\b`), text: (room) => around(list(room)), grows: true };
}

const fixed = (limit: string, says: RegExp, text: string): Excess => ({ limit, says, text: () => text, grows: false });

function nested(room?: number): string {
  const [before, after] = ['{"type":"union","of":[', `,${BOX}]}`];
  const depth = countFor(limits.nesting, before.length + after.length, room);
  return solid(before.repeat(depth) + BOX + after.repeat(depth));
}

function namedShapes(room?: number): string {
  const count = countFor(limits.shapes, BOX.length + 12, room);
  const entries = Array.from({ length: count }, (_, index) => `"s${index}":${BOX}`);
  return `{"name":"a","model":${BOX},"shapes":{${entries.join()}}}`;
}

function doubling(steps: number): string {
  const ref = (step: number, more = '') => `{"type":"ref","name":"s${step}"${more}}`;
  const entries = Array.from(
    { length: steps },
    (_, i) => `"s${i + 1}":{"type":"union","of":[${ref(i)},${ref(i, ',"transform":[{"translate":[1,0,0]}]')}]}`,
  );
  return `{"name":"a","model":${ref(steps)},"shapes":{"s0":${BOX},${entries.join()}}}`;
}

const PATCH = '{"points":[[[0,0,0],[0,1,0]],[[1,0,0],[1,1,0]]]}';
const CORNERS = '[[0,0,0],[1,0,0],[0,1,0],[0,0,1]]';
const FACES = '[[0,2,1],[0,1,3],[1,2,3],[0,3,2]]';
const job = (kind: string, keys: string): string => `{"name":"a","${kind}":{${keys}}}`;
const { points, edits, degree, depth } = geometryLimits;

export const excesses: Excess[] = [
  { limit: 'nesting', says: /nesting is over/, text: nested, grows: true },
  longList('shapes', limits.shapes, BOX, (list) => solid(`{"type":"union","of":${list}}`)),
  { limit: 'named shapes', says: /\b200000\b/, text: namedShapes, grows: true },
  fixed('expanded refs', /refs expanded/, doubling(34)),
  fixed('expanded refs, 1,000 steps', /refs expanded/, doubling(1000)),
  fixed('segments', /100000 segments/, solid(`{"type":"sphere","radius":1,"segments":${limits.segments + 1}}`)),
  fixed('faces of a shape', /limit is 5000000/, solid('{"type":"sphere","radius":1,"segments":3163}')),
  longList('points in a profile', limits.profilePoints, '[0,0]', (list) =>
    solid(`{"type":"extrude","height":1,"profile":[${list}]}`),
  ),
  longList('patches', limits.patches, PATCH, (list) => solid(`{"type":"nurbs","patches":${list}}`)),
  longList('Euler steps', limits.eulerSteps, '{"op":"undo"}', (list) => solid(`{"type":"euler","steps":${list}}`)),
  longList('points in a list', points, '[0,0,0]', (list) => job('fit', `"points":${list}`)),
  longList('triangles in a list', points, '[0,1,2]', (list) =>
    job('cover', `"size":1,"vertices":${CORNERS},"triangles":${list}`),
  ),
  longList('boxes in a list', points, '{"min":[0,0,0],"max":[1,1,1]}', (list) =>
    job('cover', `"vertices":${CORNERS},"triangles":${FACES},"boxes":${list}`),
  ),
  longList('edits', edits, '{"smooth":true}', (list) =>
    job('patches', `"vertices":${CORNERS},"faces":${FACES},"edits":${list}`),
  ),
  fixed(
    'degree of a curve',
    /at most 15/,
    job('pipe', `"radius":1,"accuracy":1,"spine":{"points":${CORNERS},"degree":${degree + 1},"knots":[]}`),
  ),
  fixed('depth of an octree', /at most 9/, job('octree', `"solid":${BOX},"min":[0,0,0],"side":1,"depth":${depth + 1}`)),
];
