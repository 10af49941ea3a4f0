import type { InputError } from '../math/errors.js';

/**
 * Restates one of `polyhedron`'s complaints for a caller that has other names for the faces than their indices.
 * `face` is the one at fault, if there is one; `problem` is then a predicate of it, such as "crosses face 3, at …".
 */
export function faultOfFaces(error: InputError, nameOf: (face: number) => string): { face?: number; problem: string } {
  const renamed = (text: string): string => text.replace(/\bface (\d+)/g, (_, index: string) => nameOf(Number(index)));
  const indexed = /^faces\[(\d+)\]$/.exec(error.parameter);
  if (indexed) return { face: Number(indexed[1]), problem: `is where ${renamed(error.problem)}` };
  const subject = /^face (\d+) (.*)$/.exec(error.problem);
  if (subject) return { face: Number(subject[1]), problem: renamed(subject[2]) };
  return {
    problem: renamed(error.problem)
      .replace(/^edge \d+-\d+/, 'has an edge that')
      .replace(/^(?!has)/, 'is tangled: '),
  };
}
