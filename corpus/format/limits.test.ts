import { describe, expect, test } from 'vitest';
import { parseCase, parseCaseText, readCaseFile } from './index.js';

const BOX = '{"type":"box","min":[0,0,0],"max":[1,1,1]}';
const list = (count: number, entry = '0') => `[${`${entry},`.repeat(count - 1)}${entry}]`;
const solid = (model: string) => `{"name":"a","model":${model}}`;
const job = (kind: string, keys: string) => `{"name":"a","${kind}":{${keys}}}`;
const CORNERS = list(4, '[0,0,0]');
const TRIANGLES = list(4, '[0,1,2]');
const HALF = list(50_001, '[0,0]');

describe('a count over its limit', () => {
  test.each([
    ['model.patches', 2000, solid(`{"type":"nurbs","patches":${list(2001)}}`)],
    ['model.steps', 2000, solid(`{"type":"euler","steps":${list(2001)}}`)],
    ['model.profile', 100_000, solid(`{"type":"extrude","height":1,"profile":[${HALF},${HALF}]}`)],
    ['model.profile', 100_000, solid(`{"type":"sweep","offset":[0,0,1],"profile":[${HALF},${HALF}]}`)],
    ['fit.points', 200_000, job('fit', `"points":${list(200_001)}`)],
    ['fit.grid[0]', 200_000, job('fit', `"grid":[${list(200_001)},[]]`)],
    ['cover.triangles', 200_000, job('cover', `"vertices":${CORNERS},"triangles":${list(200_001)}`)],
    ['cover.boxes', 200_000, job('cover', `"vertices":${CORNERS},"triangles":${TRIANGLES},"boxes":${list(200_001)}`)],
    ['patches.edits', 10_000, job('patches', `"vertices":${CORNERS},"faces":${TRIANGLES},"edits":${list(10_001)}`)],
  ])('of %s is refused in a value, and in a text before its end is read', (path, most, text) => {
    const refusal = new RegExp(`${path.replace('[', '\\[')}: .* ${most}\\b`);
    expect(() => parseCase(JSON.parse(text))).toThrow(refusal);
    expect(() => parseCaseText(text.slice(0, -1))).toThrow(refusal);
  });

  test('of shapes is refused likewise', () => {
    const union = (count: number) => ({ type: 'union', of: Array(count).fill({ type: 'sphere', radius: 1 }) });
    const subject = { name: 'a', model: union(100_000), shapes: { more: union(99_999) } };
    expect(() => parseCase(subject)).toThrow('the case has 200001 shapes; the limit is 200000');
    expect(() => parseCaseText(JSON.stringify(subject).slice(0, -1))).toThrow('more shapes than the limit of 200000');
  });

  test("of a curve's degree is refused", () => {
    const spine = `{"points":${CORNERS},"degree":16,"knots":[]}`;
    expect(() => parseCaseText(job('pipe', `"radius":1,"accuracy":1,"spine":${spine}`))).toThrow('must be at most 15');
  });
});

test.each([
  ['a list at its limit', solid(`{"type":"euler","steps":${list(2000)}}`)],
  ['the vertices of a polyhedron', solid(`{"type":"polyhedron","vertices":${list(200_001)}}`)],
  ['those of one in an octree', job('octree', `"solid":{"type":"polyhedron","vertices":${list(200_001)}}`)],
  ['the points of several profiles', solid(`{"of":${list(2, `{"profile":[${HALF}]}`)}}`)],
  ['the shapes of several cases', list(2, solid(`{"of":${list(100_001, '{"type":""}')}}`))],
])('the scan lets through %s', (_, text) => {
  expect(() => parseCaseText(text.slice(0, -1))).toThrow('the JSON is cut short');
});

test('a file without an end is refused at the limit', () => {
  expect(() => readCaseFile('/dev/zero')).toThrow('over the limit of 64 MiB');
});

test('a long list of bad entries is refused at the first, without a look at the others', () => {
  const tags = Object.defineProperty(Array(5000).fill(0), 4000, { get: () => expect.unreachable() });
  expect(() => parseCase({ ...JSON.parse(solid(BOX)), tags })).toThrow('tags[0]: must be text, but is 0');
});
