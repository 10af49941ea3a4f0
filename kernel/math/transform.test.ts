import { describe, expect, it } from 'vitest';
import { InputError } from './errors.js';
import { Transform } from './transform.js';
import { distance } from './vec3.js';

describe('Transform', () => {
  it('turns exactly by multiples of 90° about a coordinate axis', () => {
    expect(Transform.rotation([0, 0, 2], 90).point([0.1, 0.2, 0.3])).toEqual([-0.2, 0.1, 0.3]);
    expect(Transform.rotation([1, 0, 0], -450).point([0.1, 0.2, 0.3])).toEqual([0.1, 0.3, -0.2]);
  });

  it('leaves the coordinate along a coordinate axis untouched at any angle', () => {
    expect(Transform.rotation([0, 1, 0], 37.3).point([1, 0.7, 2])[1]).toBe(0.7);
  });

  it('is undone by its inverse', () => {
    const map = Transform.rotation([1, 2, 3], 40, [1, 1, 0]).followedBy(Transform.scaling([1, -2, 3]));
    expect(distance(map.inverse().point(map.point([4, 5, 6])), [4, 5, 6])).toBeLessThan(1e-14);
    expect(map.determinant).toBeCloseTo(-6, 12);
  });

  it('refuses a singular map', () => {
    expect(() => Transform.matrix([1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0])).toThrow(InputError);
    expect(() => Transform.scaling([1, 0, 1])).toThrow('factor: must not be zero');
  });
});
