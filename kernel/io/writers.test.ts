import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as kernel from '../index.js';
import { areEqual, box, countElements, difference, measure, readSolid, union, validate, writeSolid } from '../index.js';
import { cleanMesh } from './clean.js';
import { parseStl } from './stl.js';
import { booleans, bytesOf, textOf } from './testing/samples.js';

const reread = (solid, format, options = {}) => readSolid(writeSolid(solid, format, options));
const cube = box([-1, -1, -1], [1, 1, 1]);

/** The directed edges that have no partner, and the triangles with two corners at one place. */
function faultsOf({ vertices, faces }) {
  const balance = new Map();
  const corners = faces.map((face) => face.map((index) => String(vertices[index])));
  for (const [a, b, c] of corners) {
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      const key = from < to ? `${from} ${to}` : `${to} ${from}`;
      balance.set(key, (balance.get(key) ?? 0) + (from < to ? 1 : -1));
    }
  }
  return [...[...balance].filter(([, count]) => count !== 0), ...corners.filter((face) => new Set(face).size < 3)];
}

describe('a mesh file', () => {
  it.each(['obj', 'off'])('gives back the same polyhedron: %s', (format) => {
    const property = fc.property(booleans(6), (solid) => {
      fc.pre(!kernel.isEmpty(solid));
      const copy = reread(solid, format);
      expect(countElements(copy)).toEqual(countElements(solid));
      expect(areEqual(copy, solid)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each(['stl', 'text-stl'])('gives it back to the precision of float32: %s', (format) => {
    const property = fc.property(booleans(6), (solid) => {
      const copy = reread(solid, format);
      expect(measure(copy).volume).toBeCloseTo(measure(solid).volume, 5);
      expect(countElements(copy).solids).toBe(countElements(solid).solids);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  it('holds a curved solid to the chord asked for', () => {
    const { volume } = measure(reread(kernel.sphere({ radius: 1 }), 'stl', { chord: 2e-3 }));
    expect(volume).toBeLessThan((4 * Math.PI) / 3);
    expect(volume).toBeGreaterThan(((4 * Math.PI) / 3) * (1 - 2e-3) ** 3);
  });

  it('is still closed when float32 collapses its small features', () => {
    for (let exponent = 2; exponent <= 12; exponent++) {
      for (const operation of [union, difference]) {
        const solid = operation(cube, cube.rotate([1, 2, 3], 10 ** -exponent), { tolerance: 0 }).translate([7, 0, 0]);
        for (const format of ['stl', 'text-stl'])
          expect(faultsOf(parseStl(writeSolid(solid, format), 'a'))).toEqual([]);
      }
    }
  });

  it('has no needles: their neighbours are split instead', () => {
    const points = [0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4, 1, 0, 0, 2, 0, 0];
    const needles = [0, 4, 5, 0, 5, 1];
    const { vertices, triangles } = cleanMesh(points, [
      ...needles,
      0,
      2,
      4,
      4,
      2,
      5,
      5,
      2,
      1,
      0,
      1,
      3,
      1,
      2,
      3,
      2,
      0,
      3,
    ]);
    expect(triangles).toHaveLength(8);
    expect(triangles.filter((face) => face.every((i) => vertices[i][1] === 0 && vertices[i][2] === 0))).toEqual([]);
    expect(faultsOf({ vertices, faces: triangles })).toEqual([]);
  });

  it('is refused when float32 cannot hold the solid', () => {
    expect(() => writeSolid(cube.scale(1e40), 'stl')).toThrow('coordinates that stl cannot hold');
  });
});

describe('the lossless format', () => {
  const tool = box([0, 0, 0], [2, 2, 2]).rotate([3, 1, 2], 25);
  const saved = (solid) => textOf(writeSolid(solid, 'solid'));

  it.each([
    ['at a tolerance', booleans(5), 30],
    ['exact', booleans(5, { tolerance: 0 }), 10],
    ['curved', booleans(undefined), 10],
  ])('gives back a solid that is the same in every bit, and so are its Booleans: %s', (_, solids, numRuns) => {
    const property = fc.property(solids, (solid) => {
      const copy = reread(solid, 'solid');
      expect(saved(copy)).toBe(saved(solid));
      expect([measure(copy), copy.report]).toEqual([measure(solid), solid.report]);
      expect(saved(difference(copy, tool))).toBe(saved(difference(solid, tool)));
    });
    fc.assert(property, { seed: 4, numRuns });
  });

  it('keeps the exact planes of a turned box, which its rounded corners do not lie on', () => {
    const turned = cube.rotate([1, 2, 3], 40);
    expect(areEqual(reread(turned, 'solid'), turned, { tolerance: 0 })).toBe(true);
    expect(areEqual(reread(turned, 'off'), turned, { tolerance: 0 })).toBe(false);
  });

  it('holds the empty solid', () => {
    expect(kernel.isEmpty(reread(kernel.emptySolid(), 'solid'))).toBe(true);
  });

  it('survives indenting and UTF-16, but not an edit, a cut or a later version', () => {
    const text = saved(cube);
    const indented = `\ufeff${JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')}`;
    expect(saved(readSolid(Buffer.from(indented, 'utf16le')))).toBe(text);
    expect(() => readSolid(bytesOf(text.replace('[-1,', '[-2,')))).toThrow('its checksum does not match');
    expect(() => readSolid(bytesOf(text.slice(0, 300)))).toThrow('is truncated');
    expect(() => readSolid(bytesOf(text.replace(/"version":\d+/, '"version":9')))).toThrow(
      'has version 9 of the format',
    );
  });

  // These files were written by the first release. They must never be written again.
  it.each([
    ['exact', 8, { solids: 1, faces: 10, edges: 24, vertices: 16 }],
    ['snapped', 26, { solids: 1, faces: 12, edges: 24, vertices: 16 }],
    ['curved', 2 * ((16 * Math.PI) / 3 + 64 / 9), { solids: 1 }],
  ])('opens the %s fixture of version 1', (name, volume, counts) => {
    const solid = readSolid(readFileSync(new URL(`testing/fixtures/${name}-v1.solid`, import.meta.url)));
    expect(measure(solid).volume).toBeCloseTo(volume, 9);
    expect(countElements(solid)).toMatchObject(counts);
    expect(validate(solid).problems).toEqual([]);
    const parts = [difference(solid, tool), kernel.intersection(solid, tool)];
    expect(measure(parts[0]).volume + measure(parts[1]).volume).toBeCloseTo(volume, 8);
  });
});
