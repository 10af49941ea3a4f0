import { solidKind } from './solid-case.js';
import { surfaceKind } from './surface-case.js';
import { coverKind } from './geometry/cover-case.js';
import { fitKind } from './geometry/fit-case.js';
import { octreeKind } from './geometry/octree-case.js';
import { offsetKind } from './geometry/offset-case.js';
import { patchesKind } from './geometry/patches-case.js';
import { pipeKind } from './geometry/pipe-case.js';

export const caseKinds = [
  // A new kind is one `defineKind`, one line here, and one in `judge/judges.ts`.
  solidKind,
  surfaceKind,
  offsetKind,
  pipeKind,
  fitKind,
  patchesKind,
  coverKind,
  octreeKind,
] as const;
