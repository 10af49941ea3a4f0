import { caseId, type Case, type SolidCase, type TransformStep } from '../../../corpus/format/index.js';
import { builtPath } from '../../paths.js';

/** The name of the outside kernel in `faulty-kernel.ts`. */
export const faulty = (fault: string, file = ''): string =>
  `exec:exec '${process.execPath}' '${builtPath('jobs/analysis/testing/faulty-kernel.js')}' ${fault} ${file}`.trim();

export const mirrorInX: TransformStep = { mirror: { normal: [1, 0, 0] } };

/** Two boxes that overlap; the second is moved by `transform`. */
export function pairCase(name: string, length: number, transform?: TransformStep[]): SolidCase {
  return {
    name,
    model: {
      type: 'union',
      of: [
        { type: 'box', min: [0, 0, 0], max: [2, 2, 2] },
        { type: 'box', min: [1, 1, 1], max: [2 + length, 3, 3], ...(transform && { transform }) },
      ],
    },
  };
}

export const idsOf = (cases: readonly Case[]): string[] => cases.map(caseId).sort();

/** Text that would be markup, a formula or code in any place that took it for more than text. */
export const AWKWARD_TEXT = '=1+1, "a" <b>&amp;</b> | `c` @d */\nprocess.exit(9) \u2028 \x1b[31m]]>';
