import { expect, it } from 'vitest';
import { cylinder, difference, extrude, InputError, measure, revolve, sphere, torus } from '../index.js';

it.each([1e-120, 1e200])('refuses curved solids of size %d, and names the range', (size) => {
  const makers = [
    () => sphere({ radius: size }),
    () => cylinder({ radius: size, height: 1 }),
    () => torus({ major: 2 * size, minor: size }),
    () =>
      extrude(
        [
          [
            [-size, 0, 1],
            [size, 0, 1],
          ],
        ],
        1,
      ),
    () =>
      revolve([
        [
          [0, 0],
          [size, 0],
          [0, size],
        ],
      ]),
    () => sphere({ radius: 1 }).scale(size),
  ];
  for (const make of makers) expect(make).toThrow(/must lie between 1e-100 and 1e\+100/);
});

it('cuts a torus at both ends of the range of Booleans, and refuses beyond', () => {
  const cut = (r) =>
    difference(
      torus({ major: 2 * r, minor: r }),
      cylinder({ radius: r / 2, height: 4 * r }).translate([2 * r, r / 3, -2 * r]),
    );
  for (const r of [1e-70, 1e69]) expect(measure(cut(r)).volume / r ** 3).toBeCloseTo(measure(cut(1)).volume, 8);
  for (const r of [1e-80, 1e80]) expect(() => cut(r)).toThrow(InputError);
});
