import type { Case } from '../../../corpus/format/index.js';
import { placesIn, replaced } from './json.js';
import { chunks, without, type Candidate } from './pass.js';

/** Words about a case, and a polyhedron's lists, which only make sense whole. */
const KEPT = new Set(['name', 'tags', 'source', 'vertices', 'faces']);

export function* dropTolerance(subject: Case): Iterable<Candidate> {
  if (subject.tolerance !== undefined) yield () => without(subject, 'tolerance');
}

/** For kinds of case with no passes of their own. The schema rejects the loss of a key that is needed. */
export function* dropKeys(subject: Case): Iterable<Candidate> {
  for (const place of placesIn(subject, KEPT)) {
    if (place.parent && typeof place.key === 'string') yield () => replaced(place, undefined);
  }
}

export function* dropItems(subject: Case): Iterable<Candidate> {
  for (const place of placesIn(subject, KEPT)) {
    const list = place.value;
    if (!Array.isArray(list) || list.length < 2) continue;
    for (const [start, end] of chunks(list.length)) yield () => replaced(place, list.toSpliced(start, end - start));
  }
}
