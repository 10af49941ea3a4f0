import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ExactMap, incidence, join, LazyExact, pointFromDoubles, scaledIntegers, signOf } from './exact.js';
import { Transform } from './transform.js';

const coordinate = fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((x) => (Math.abs(x) < 1e-60 ? 0 : x));
const point = fc.tuple(coordinate, coordinate, coordinate);

describe('exact numbers', () => {
  it('hold any doubles, the smallest included', () => {
    expect(scaledIntegers([0.75, -2, 0])).toEqual([3n, -8n, 0n]);
    expect(scaledIntegers([Number.MIN_VALUE, 1])).toEqual([1n, 1n << 1074n]);
    expect(scaledIntegers([2 ** 1023, 2 ** 1000])).toEqual([1n << 23n, 1n]);
  });

  it('round back to the doubles that they came from', () => {
    const check = (p) => {
      expect(LazyExact.point(() => pointFromDoubles(...p)).rounded).toEqual([...p, 1]);
    };
    fc.assert(fc.property(point, check), { seed: 1 });
  });

  it('give a plane that faces the side from which its points run counter-clockwise', () => {
    const plane = join(pointFromDoubles(0, 0, 0.1), pointFromDoubles(1, 0, 0.1), pointFromDoubles(0, 1, 0.1));
    expect(LazyExact.plane(() => plane).rounded).toEqual([0, 0, 1, -0.1]);
  });

  it('keep a point on its side of a plane under any map, mirrors too', () => {
    const map = new ExactMap(
      Transform.rotation([1, 2, 3], 17, [0.1, 0, 5]).followedBy(Transform.scaling([0.3, -7, 1])),
    );
    const check = (points) => {
      const [a, b, c, d] = points.map((p) => pointFromDoubles(...p));
      const plane = join(a, b, c);
      expect(incidence(map.plane(plane), map.point(a))).toBe(0n);
      expect(signOf(incidence(map.plane(plane), map.point(d)))).toBe(signOf(incidence(plane, d)));
    };
    fc.assert(fc.property(fc.tuple(point, point, point, point), check), { seed: 2 });
  });
});
