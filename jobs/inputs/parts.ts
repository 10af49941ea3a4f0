import { basename } from 'node:path';
import { familyOfPart, generateCase, withTolerance, type Family } from '../../corpus/families/index.js';
import type { Case } from '../../corpus/format/index.js';
import { readMeshAsPolyhedron } from './meshes.js';
import type { Sampling } from './sources.js';

/** `count` stress cases in all from a user's own meshes, one from each in turn. Every mesh is read before any case is made. */
export async function casesOfParts(paths: readonly string[], sampling: Sampling): Promise<Iterable<Case>> {
  const distinct = [...new Set(paths)];
  const namesDiffer = new Set(distinct.map((path) => basename(path))).size === distinct.length;
  const parts: Family[] = [];
  for (const path of distinct)
    parts.push(familyOfPart(namesDiffer ? basename(path) : path, await readMeshAsPolyhedron(path)));
  return casesOf(parts, sampling);
}

function* casesOf(parts: readonly Family[], { count, seed, tolerances = [] }: Sampling): Generator<Case> {
  for (let index = 0; index < count; index++) {
    const subject = generateCase(parts[index % parts.length], seed, Math.floor(index / parts.length)).case;
    yield* tolerances.length > 0 ? tolerances.map((tolerance) => withTolerance(subject, tolerance)) : [subject];
  }
}
