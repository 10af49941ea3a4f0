/** A value within a JSON document. Nothing here recurses, as a chain of cuts may be deeper than the stack. */
export interface Place {
  value: unknown;
  key: string | number;
  parent?: Place;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Every value of a document, each before its parts and in written order. Keys in `skip` are not entered. */
export function placesIn(root: unknown, skip: ReadonlySet<string> = new Set()): Place[] {
  const places: Place[] = [];
  const pending: Place[] = [{ value: root, key: '' }];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    places.push(parent);
    const { value } = parent;
    const entries = Array.isArray(value) ? [...value.entries()] : isRecord(value) ? Object.entries(value) : [];
    // The keys of `shapes` are a user's names, not the format's.
    const named = parent.key === 'shapes';
    for (const [key, part] of entries.reverse()) {
      if (named || !skip.has(String(key))) pending.push({ value: part, key, parent });
    }
  }
  return places;
}

/** A copy of the document with other values at some places, none within another. `undefined` removes a value. */
export function edited(edits: Iterable<readonly [Place, unknown]>): unknown {
  const copies = new Map<Place, object>();
  const gaps = new Set<unknown[]>();
  let root: unknown;
  for (let [place, value] of edits) {
    for (; place.parent; place = place.parent) {
      const known = copies.get(place.parent);
      const original = place.parent.value;
      const copy = known ?? (Array.isArray(original) ? [...original] : { ...(original as object) });
      if (value !== undefined) Object.defineProperty(copy, place.key, { value });
      else Reflect.deleteProperty(copy, place.key);
      if (value === undefined && Array.isArray(copy)) gaps.add(copy);
      if (known) break;
      copies.set(place.parent, copy);
      value = copy;
    }
    if (!place.parent) root = value;
  }
  for (const list of gaps) {
    const kept = list.filter(() => true);
    kept.forEach((item, index) => (list[index] = item));
    list.length = kept.length;
  }
  return root;
}

export const replaced = (place: Place, value: unknown): unknown => edited([[place, value]]);

/** Places that hold equal things, by `keyOf`. Degenerate cases live on coincidences, so equals must change together. */
export function groupPlaces<Key>(places: readonly Place[], keyOf: (place: Place) => Key): Map<Key, Place[]> {
  const groups = new Map<Key, Place[]>();
  for (const place of places) {
    const group = groups.get(keyOf(place));
    if (group) group.push(place);
    else groups.set(keyOf(place), [place]);
  }
  return groups;
}

export function pathTo(place: Place): (string | number)[] {
  const path: (string | number)[] = [];
  for (let at = place; at.parent; at = at.parent) path.push(at.key);
  return path.reverse();
}
