import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, extrude } from '../index.js';
import { indices } from '../math/box-pairs.js';
import { concatenate, Polyhedron } from './polyhedron.js';
import { TolerantSpace } from './tolerant-space.js';
import { windingNumbers } from './winding.js';

describe('a ray along a face that is flat only up to rounding', () => {
  it('counts the part of the face ahead of it, and not the part behind', () => {
    // The ray starts between the arms of a U, in the plane of its top, which weaves above and below the ray.
    const outline = [
      [0, 0],
      [5, 0],
      [5, 3],
      [4, 3],
      [4, 1],
      [1, 1],
      [1, 3],
      [0, 3],
    ];
    const check = (noise: number[], start: number) => {
      const { polyhedron } = extrude([[...outline.slice(start), ...outline.slice(0, start)]], 1).body;
      const positions = polyhedron.positions.map((x, i) => x + noise[i] * 2 ** -50);
      const probe = box([2, 2, 1], [3, 3, 2]).body.polyhedron;
      const complex = concatenate(new Polyhedron({ ...polyhedron, positions }), probe);
      const faces = indices(0, polyhedron.faceCount);
      expect(windingNumbers(new TolerantSpace(complex, 1e-9), [polyhedron.vertexCount], faces)).toEqual([0]);
    };
    const noise = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 48, maxLength: 48 });
    fc.assert(fc.property(noise, fc.nat(7), check), { seed: 7, numRuns: 1000 });
  });
});
