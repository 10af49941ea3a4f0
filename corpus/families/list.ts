import type { Family } from './family.js';
import { contacts } from './contacts.js';
import { curvedCsg } from './curved-csg.js';
import { eulerOperators } from './euler-operators.js';
import { everyday } from './everyday.js';
import { facetedTangents } from './faceted-tangents.js';
import { freeForm } from './free-form.js';
import { iterated } from './iterated.js';
import { nearCoincident } from './near-coincident.js';
import { nearCoincidentCurved } from './near-coincident-curved.js';
import { planeSplits } from './plane-splits.js';
import { randomCsg } from './random-csg.js';
import { rotatedCubes } from './rotated-cubes.js';
import { roundedContacts } from './rounded-contacts.js';
import { surfaceLoops } from './surface-loops.js';
import { surfaceTangents } from './surface-tangents.js';
import { sweeps } from './sweeps.js';
import { tangentIntersections } from './tangent-intersections.js';
import { offsets } from './geometry/offsets.js';
import { pipes } from './geometry/pipes.js';
import { fitting } from './geometry/fitting.js';
import { patches } from './geometry/patches.js';
import { intervalSolids } from './geometry/interval-solids.js';
import { octrees } from './geometry/octrees.js';

export const families: readonly Family[] = [
  // A new family is one file and one line here.
  rotatedCubes,
  nearCoincident,
  contacts,
  facetedTangents,
  iterated,
  randomCsg,
  roundedContacts,
  eulerOperators,
  sweeps,
  planeSplits,
  tangentIntersections,
  nearCoincidentCurved,
  curvedCsg,
  everyday,
  freeForm,
  surfaceLoops,
  surfaceTangents,
  offsets,
  pipes,
  fitting,
  patches,
  intervalSolids,
  octrees,
];
