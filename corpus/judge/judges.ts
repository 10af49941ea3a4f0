import type { CaseOfKind, KindName } from '../format/index.js';
import type { Judge } from './reference.js';
import { judgeSolid } from './solid/judge.js';
import { judgeSurface } from './surface/judge.js';

export const judges: { [Name in KindName]?: Judge<CaseOfKind<Name>> } = {
  // A new kind of case adds one line here.
  solid: judgeSolid,
  surface: judgeSurface,
};
