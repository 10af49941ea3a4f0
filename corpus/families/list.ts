import type { Family } from './family.js';
import { rotatedCubes } from './rotated-cubes.js';

export const families: readonly Family[] = [
  // A new family is one file and one line here.
  rotatedCubes,
];
