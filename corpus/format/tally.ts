import type { Path } from './errors.js';
import { geometryLimits } from './geometry/splines.js';
import { limits } from './limits.js';
import { SyntaxFault } from './scan.js';

const listLimits = new Map<unknown, number>([
  ['of', limits.shapes],
  ['patches', limits.patches],
  ['steps', limits.eulerSteps],
  ['edits', geometryLimits.edits],
]);
const geometryLists = new Set<unknown>(['points', 'vertices', 'triangles', 'boxes']);
/** Under these keys lie shapes and surfaces, whose points only the size of the file limits. */
const shapeKeys = new Set<unknown>(['model', 'shapes', 'intersect', 'solid']);
const leastListLimit = Math.min(...listLimits.values());

/**
 * Holds cases to the limits on counts while their text is scanned. `parseCase` knows the same limits, but building a case
 * that is far over one would take seconds and gigabytes first.
 */
export class Tally {
  private shapes = 0;
  private profilePoints = 0;

  /** @param caseDepth the length of a case's path: 1 in a list of cases, else 0 */
  constructor(
    private readonly text: string,
    private readonly caseDepth: number,
  ) {}

  count(path: Path, offset: number): void {
    const { length } = path;
    if (length <= this.caseDepth) return void (this.shapes = 0);
    const step = path[length - 1];
    if (step === 'profile') this.profilePoints = 0;
    else if (step === 'type' && this.text[offset] === '"' && ++this.shapes > limits.shapes) {
      const problem = `the case has more shapes than the limit of ${limits.shapes}`;
      throw new SyntaxFault(problem, offset, path.slice(0, this.caseDepth));
    }
    if (typeof step !== 'number') return;
    const isCorner = length > 2 && path[length - 3] === 'profile' && typeof path[length - 2] === 'number';
    if (isCorner && this.text[offset] === '[' && ++this.profilePoints > limits.profilePoints) {
      throw new SyntaxFault(`has more points than the limit of ${limits.profilePoints}`, offset, path.slice(0, -2));
    }
    if (step >= leastListLimit && step === this.limitOfList(path)) {
      throw new SyntaxFault(`has more entries than the limit of ${step}`, offset, path.slice(0, -1));
    }
  }

  private limitOfList(entry: Path): number | undefined {
    const key = entry[entry.length - 2];
    if (!geometryLists.has(key) && entry[entry.length - 3] !== 'grid') return listLimits.get(key);
    const inShape = shapeKeys.has(entry[this.caseDepth]) || shapeKeys.has(entry[this.caseDepth + 1]);
    return inShape ? undefined : geometryLimits.points;
  }
}
