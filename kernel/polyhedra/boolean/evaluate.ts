import { boxesOverlap, boxMagnitude } from '../../math/box-pairs.js';
import { assemble, type Selection } from '../assemble.js';
import { Contacts } from '../contacts.js';
import { spaceOf } from '../exact-space.js';
import { concatenate, EMPTY_POLYHEDRON, type Polyhedron } from '../polyhedron.js';
import { roundingAt } from '../precision.js';
import type { Space } from '../space.js';
import { Subdivision } from '../subdivision.js';
import { classify, type Locations } from './classify.js';
import { Encounter } from './encounter.js';
import { KEPT_LOCATIONS, type Operation } from './location.js';

/**
 * One Boolean, with every decision left to the space.
 * @throws Contradiction if those decisions do not fit together, which exact ones always do
 */
export function evaluateBoundary(operation: Operation, encounter: Encounter, space: Space): Polyhedron {
  const contacts = findContacts(encounter, space);
  const cut = new Subdivision(contacts, encounter.pairs);
  const locations = classify(encounter, cut);
  return assemble(cut, select(operation, encounter, cut, locations));
}

/** One Boolean on polyhedra with exact geometry. */
export function evaluateExactly(operation: Operation, a: Polyhedron, b: Polyhedron): Polyhedron {
  const error = Math.max(a.exact?.error ?? 0, b.exact?.error ?? 0);
  const margin = 2 * error + roundingAt(Math.max(boxMagnitude(a.bounds), boxMagnitude(b.bounds)));
  if (areApart(a, b, margin)) return evaluateApart(operation, a, b);
  const encounter = new Encounter(a, b, margin);
  return evaluateBoundary(operation, encounter, spaceOf(encounter.complex));
}

export const areApart = (a: Polyhedron, b: Polyhedron, margin: number): boolean =>
  !boxesOverlap(a.bounds, 0, b.bounds, 0, margin);

export function evaluateApart(operation: Operation, a: Polyhedron, b: Polyhedron): Polyhedron {
  if (operation === 'intersection') return EMPTY_POLYHEDRON;
  if (operation === 'difference' || b.faceCount === 0) return a;
  return a.faceCount === 0 ? b : concatenate(a, b);
}

function findContacts({ pairs, secondVertex }: Encounter, space: Space): Contacts {
  const contacts = new Contacts(space, secondVertex);
  for (let i = 0; i < pairs.length; i += 2) contacts.intersect(pairs[i], pairs[i + 1]);
  contacts.finish();
  return contacts;
}

function select(
  operation: Operation,
  { secondFace }: Encounter,
  cut: Subdivision,
  { faces, loops }: Locations,
): Selection {
  const [first, second] = KEPT_LOCATIONS[operation];
  for (let face = 0; face < faces.length; face++)
    faces[face] = ((face < secondFace ? first : second) >> faces[face]) & 1;
  for (let slot = 0; slot < cut.faces.length; slot++) {
    const kept = cut.faces[slot] < secondFace ? first : second;
    for (let loop = cut.faceLoops[slot]; loop < cut.faceLoops[slot + 1]; loop++)
      loops[loop] = (kept >> loops[loop]) & 1;
  }
  return { faces, loops, turnedFrom: operation === 'difference' ? secondFace : faces.length };
}
