import { InputError, requireFinite } from '../math/errors.js';
import type { Vec2 } from '../math/vec3.js';

/** A region of a plane: its outer ring, then its holes, each in either winding. */
export type Profile = readonly (readonly Vec2[])[];

/** The rings without repeated points, each with the region on its left. */
export function orientedRings(profile: Profile): Vec2[][] {
  if (profile.length === 0) throw new InputError('profile', 'needs at least one ring');
  return profile.map((given, index) => {
    const parameter = `profile[${index}]`;
    for (const [x, y] of given) requireFinite(parameter, x, y);
    const ring = given.filter(([x, y], i) => {
      const next = given[(i + 1) % given.length];
      return x !== next[0] || y !== next[1];
    });
    if (ring.length < 3) throw new InputError(parameter, `needs at least 3 distinct points, but has ${ring.length}`);
    const area = twiceSignedArea(ring);
    if (area === 0) throw new InputError(parameter, 'encloses no area');
    return area > 0 === (index === 0) ? ring : ring.reverse();
  });
}

function twiceSignedArea(ring: readonly Vec2[]): number {
  const [ox, oy] = ring[0];
  let area = 0;
  for (let i = 2; i < ring.length; i++) {
    area += (ring[i - 1][0] - ox) * (ring[i][1] - oy) - (ring[i - 1][1] - oy) * (ring[i][0] - ox);
  }
  return area;
}
