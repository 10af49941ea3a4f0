import type { SolidCase } from '../../corpus/format/index.js';
import { builtPath } from '../paths.js';

/** The name of the outside kernel in `puppet.ts`. */
export function puppetName(brake = ''): string {
  return `exec:exec '${process.execPath}' '${builtPath('jobs/testing/puppet.js')}' ${brake}`.trim();
}

/** A box whose name tells a puppet what to do. */
export function boxCase(name: string, side = 1): SolidCase {
  return { name, model: { type: 'box', min: [0, 0, 0], max: [side, side, side] } };
}
