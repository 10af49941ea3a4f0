import type { Solid } from '../topology/solid.js';
import { problemsOfCurved } from './curved/validate.js';
import { polyhedronDefects } from '../polyhedra/query/validate.js';

export interface Validity {
  readonly valid: boolean;
  /** A sentence for each, which names the element at fault and where it is. */
  readonly problems: readonly string[];
}

/** Checks that a solid's faces keep to their surfaces, are simple, close up, face outwards and do not cross. */
export function validate({ body }: Solid): Validity {
  const problems =
    body.kind === 'curved'
      ? problemsOfCurved(body)
      : polyhedronDefects(body.polyhedron).map(
          ({ element, cause, at }) => `${element} ${cause}, at (${at.join(', ')})`,
        );
  return { valid: problems.length === 0, problems };
}
