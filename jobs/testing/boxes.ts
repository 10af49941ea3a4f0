import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SolidCase } from '../../corpus/format/index.js';
import { packageRoot } from '../paths.js';

/** The source of the C++ kernel in `boxes.cpp`, with the named bugs. */
export const boxesSource = (...bugs: string[]): string =>
  bugs.map((bug) => `#define ${bug}\n`).join('') + readFileSync(join(packageRoot, 'jobs/testing/boxes.cpp'), 'utf8');

/** Builds it under the sanitizers, with two bugs that kill it and one that it survives. Returns the kernel's name. */
export function buildSanitized(folder: string): string {
  const program = join(folder, 'sanitized');
  const input = boxesSource('OVERFLOW', 'AFTER_FREE', 'WARNING');
  execFileSync('g++', ['-g', '-fsanitize=address,undefined', '-x', 'c++', '-', '-o', program], { input });
  return `exec:${program}`;
}

/** The intersection of cubes, each moved along the diagonal by one of `shifts`. */
export function cubesCase(name: string, shifts: number[], side = 4): SolidCase {
  const cube = (low: number) =>
    ({ type: 'box', min: [low, low, low], max: [low + side, low + side, low + side] }) as const;
  return { name, model: { type: 'intersection', of: shifts.map(cube) } };
}
