import { describe, expect, it } from 'vitest';
import * as kernel from '../../index.js';
import { box, countElements, measure, readSolid, triangulate, validate, writeSolid } from '../../index.js';
import { bytesOf, objOf, wedge } from '../../io/testing/samples.js';

const read = (mesh, options?) => readSolid(bytesOf(objOf(mesh)), 'a.obj', options);
const reversed = ({ vertices, faces }) => ({ vertices, faces: faces.map((face) => face.toReversed()) });

/** Each triangle with corners of its own, as in STL. */
function soupOf(...solids) {
  const vertices = solids.flatMap((solid) => {
    const { positions, triangles } = triangulate(solid);
    return [...triangles].map((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);
  });
  return { vertices, faces: Array.from({ length: vertices.length / 3 }, (_, t) => [3 * t, 3 * t + 1, 3 * t + 2]) };
}

const cube = (low, high) => box([low, low, low], [high, high, high]);
const soup = soupOf(cube(0, 2));
const shaken = (size) => ({ ...soup, vertices: soup.vertices.map((point, i) => point.map((x) => x + size * (i % 2))) });
const turning = (mesh, isTurned) => ({
  ...mesh,
  faces: mesh.faces.map((face, i) => (isTurned(i) ? face.toReversed() : face)),
});
const withFaces = (mesh, ...faces) => ({ ...mesh, faces: [...mesh.faces, ...faces] });
const ball = kernel.sphere({ radius: 1, segments: 8 });
const tee = { vertices: [...wedge.vertices, [1, 1e-7, 1e-7]], faces: [[0, 2, 1, 6], ...wedge.faces.slice(1)] };

describe('a mesh is mended, and says how', () => {
  it.each([
    ['noise about zero', shaken(5e-16), 8, 'welded'],
    [
      'a last digit that differs',
      {
        ...soup,
        vertices: soup.vertices.with(
          0,
          soup.vertices[0].map((x) => x + 1e-5),
        ),
      },
      8,
      'welded',
    ],
    ['a vertex on the side of its neighbour', tee, 3, 'cracks'],
    ['a face listed twice', withFaces(soup, soup.faces[3]), 8, 'repeated'],
    ['a sheet of no thickness', withFaces(wedge, [0, 1, 5], [5, 1, 0]), 3, 'sheets'],
    ['faces turned', turning(soup, (i) => i % 5 === 0), 8, 'turned'],
    ['most faces turned', turning(soup, (i) => i > 1), 8, 'turned inside-out'],
    ['a turned face in a cavity', turning(soupOf(cube(0, 3), cube(1, 2)), (i) => i > 12), 26, 'turned'],
    ['all faces turned', reversed(soup), 8, 'inside-out'],
    ['one of two parts inside out', turning(soupOf(cube(0, 2), cube(3, 4)), (i) => i >= 12), 9, 'inside-out'],
    ['parts that cross', soupOf(cube(0, 2), cube(1, 3)), 15, 'buried'],
    [
      'three faces through one point',
      soupOf(box([0, 1, 1], [4, 3, 3]), box([1, 0, 1.5], [3.5, 4, 2.5]), box([1.5, 1.5, 0], [2.5, 3.5, 4])),
      25.5,
      'buried',
    ],
    ['parts that overlap in a plane', soupOf(cube(0, 2), box([1, 1, 0], [3, 3, 2])), 14, 'buried'],
    ['a part inside another', soupOf(cube(0, 3), cube(1, 2)), 27, 'buried'],
    ['a part given twice', soupOf(ball, ball), measure(ball).volume, 'buried'],
    ['a cavity that breaks out', turning(soupOf(cube(0, 3), cube(2, 4)), (i) => i >= 12), 26, 'inverted'],
  ])('%s', (_, mesh, volume, kinds) => {
    const solid = read(mesh);
    expect(measure(solid).volume).toBeCloseTo(volume, 3);
    expect(solid.report.mended.map(({ kind }) => kind).join(' ')).toBe(kinds);
    expect(validate(solid).problems).toEqual([]);
    expect(validate(solid.rotate([1, 2, 3], 37)).problems).toEqual([]);
    expect(() => read(mesh, { strict: true })).toThrow(kernel.FileError);
  });

  it('but a sound one has no report', () => expect(read(soup).report).toBeUndefined());

  it('into maximal faces', () => {
    const bar = read(soupOf(cube(0, 2), box([1, 0, 0], [3, 2, 2]), box([3, 0, 0], [4, 2, 2])));
    expect(countElements(bar)).toEqual({ solids: 1, faces: 6, edges: 12, vertices: 8 });
  });
});

describe('holes', () => {
  const open = { ...wedge, faces: wedge.faces.filter((face) => face.length === 4) };

  it('are refused with their number and place', () => {
    expect(() => read(open)).toThrow(/^a\.obj, line \d+: the mesh is open, with 2 holes: 3 edges at \(.*--repair/);
    expect(() => read(shaken(0.01))).toThrow('the mesh is open');
  });

  it('are closed on request, also between two rims in one plane', () => {
    expect(measure(read(open, { repair: true })).volume).toBeCloseTo(3, 12);
    const tube = soupOf(kernel.difference(cube(0, 3), box([1, 1, -1], [2, 2, 4])));
    const faces = tube.faces.filter((face) => face.some((vertex) => tube.vertices[vertex][2] < 3));
    const closed = read({ ...tube, faces }, { repair: true });
    expect([measure(closed).volume, closed.report.mended[0].note]).toEqual([24, 'closed 2 holes']);
  });
});

it('stays valid when it is moved, although faces lay back to back but for rounding', () => {
  const vertices = [...wedge.vertices, [1, -1, 3e-16], [2, -1, -2e-16]];
  const fin = withFaces({ ...wedge, vertices }, [0, 1, 7], [0, 7, 6], [6, 7, 1], [6, 1, 0]);
  for (let degrees = 1; degrees < 90; degrees += 9) {
    expect(validate(read(fin).rotate([1, 2, 3], degrees)).problems).toEqual([]);
  }
});

describe('what is written reads back', () => {
  const block = cube(-1, 1);

  it.each(['stl', 'obj'])('from barely turned boxes: %s', (format) => {
    for (let exponent = 3; exponent <= 15; exponent += 2) {
      for (const operation of [kernel.union, kernel.intersection]) {
        const solid = operation(block, block.rotate([1, 2, 3], 10 ** -exponent), { tolerance: 0 }).rotate(
          [3, 1, 1],
          20,
        );
        const copy = readSolid(writeSolid(solid, format));
        expect(measure(copy).volume).toBeCloseTo(measure(solid).volume, 5);
        expect(validate(copy).problems).toEqual([]);
      }
    }
  });

  it('as nothing, if it is thinner than the rounding', () => {
    const foil = kernel.cone({ radius1: 1, radius2: 0, height: 1e-9, segments: 7 }).translate([0, 0, 1]);
    expect(kernel.isEmpty(readSolid(writeSolid(foil, 'stl')))).toBe(true);
  });

  it('from curved solids with a tangency', () => {
    const rod = (radius) => kernel.cylinder({ radius, height: 2 });
    const crescent = kernel.difference(rod(2), rod(1.5).translate([0.5, 0, 0])).rotate([1, 2, 3], 37);
    const copy = readSolid(writeSolid(crescent, 'stl', { chord: 0.01 }));
    expect(Math.abs(measure(copy).volume - 3.5 * Math.PI)).toBeLessThan(0.01 * measure(crescent).area);
    expect(validate(copy).problems).toEqual([]);
  });

  it.each(['stl', 'text-stl', 'obj', 'off', 'ply', 'text-ply', '3mf'])('when it is empty: %s', (format) => {
    expect(kernel.isEmpty(readSolid(writeSolid(kernel.emptySolid(), format)))).toBe(true);
  });
});
