import type { CaseOfKind, KindName } from '../format/index.js';
import type { Judge } from './reference.js';
import { judgeSolid } from './solid/judge.js';
import { judgeSurface } from './surface/judge.js';
import { judgeCover } from './geometry/cover.js';
import { judgeFit } from './geometry/fit.js';
import { judgeOctree } from './geometry/octree.js';
import { judgeOffset } from './geometry/offset.js';
import { judgePatches } from './geometry/patches.js';
import { judgePipe } from './geometry/pipe.js';

export const judges: { [Name in KindName]?: Judge<CaseOfKind<Name>> } = {
  // A new kind of case adds one line here.
  solid: judgeSolid,
  surface: judgeSurface,
  offset: judgeOffset,
  pipe: judgePipe,
  fit: judgeFit,
  patches: judgePatches,
  cover: judgeCover,
  octree: judgeOctree,
};
