import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { familyOfFeatures, familyOfPart, generateCase, withTolerance } from '../../corpus/families/index.js';
import type { Family } from '../../corpus/families/index.js';
import { CaseError, type Case } from '../../corpus/format/index.js';
import { isMeshPath, readMeshAsPolyhedron } from './meshes.js';
import type { Sampling } from './sources.js';
import { isStepPath, readStepPart } from './step.js';

/** The meshes and STEP files in a folder and below it, in an order that is the same everywhere. */
function partsIn(folder: string): string[] {
  const paths = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) => (entry.isDirectory() ? partsIn(join(folder, entry.name)) : [join(folder, entry.name)]));
  return paths.filter((path) => isMeshPath(path) || isStepPath(path)).sort();
}

/** The features are the judge's reading of the file, so no kernel need be able to read it. */
async function familyOfStepFile(name: string, path: string): Promise<Family> {
  const [{ text }, { featuresOfPart, JudgeError }] = await Promise.all([
    readStepPart(path),
    import('../../corpus/judge/index.js'),
  ]);
  try {
    // The text would be too long to print with each case, and the cases may be saved in any folder.
    const file = { type: 'file', path: resolve(path) } as const;
    const bodies = featuresOfPart(text);
    const shapeOf = (index: number) => (bodies.length > 1 ? { ...file, body: index + 1 } : file);
    return familyOfFeatures(
      name,
      bodies.map((features, index) => ({ ...features, shape: shapeOf(index) })),
    );
  } catch (error) {
    throw error instanceof JudgeError ? new CaseError(error.message, [], { file: path }) : error;
  }
}

/**
 * `count` stress cases in all from a user's own parts, one from each in turn. Every part is read before any case is
 * made. One that is bad stops it, unless it was only found in a folder: then `onSkip` is told.
 */
export async function casesOfParts(
  args: readonly string[],
  sampling: Sampling,
  onSkip?: (message: string) => void,
): Promise<Iterable<Case>> {
  const isFolder = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const paths = [...new Set(args.flatMap((argument) => (isFolder(argument) ? partsIn(argument) : [argument])))];
  const namesDiffer = new Set(paths.map((path) => basename(path))).size === paths.length;
  const parts: Family[] = [];
  for (const path of paths) {
    const name = namesDiffer ? basename(path) : path;
    try {
      parts.push(
        isStepPath(path) ? await familyOfStepFile(name, path) : familyOfPart(name, await readMeshAsPolyhedron(path)),
      );
    } catch (error) {
      if (!(error instanceof CaseError) || args.includes(path)) throw error;
      onSkip?.(`left out ${error.message}`);
    }
  }
  if (parts.length === 0) throw new CaseError('holds no mesh or STEP file that can be read', [], { file: args[0] });
  return casesOf(parts, sampling);
}

function* casesOf(parts: readonly Family[], { count, seed, tolerances = [] }: Sampling): Generator<Case> {
  for (let index = 0; index < count; index++) {
    const subject = generateCase(parts[index % parts.length], seed, Math.floor(index / parts.length)).case;
    yield* tolerances.length > 0 ? tolerances.map((tolerance) => withTolerance(subject, tolerance)) : [subject];
  }
}
