import { solidKind } from './solid-case.js';
import { surfaceKind } from './surface-case.js';

export const caseKinds = [
  // A new kind is one `defineKind`, one line here, and one in `judge/judges.ts`.
  solidKind,
  surfaceKind,
] as const;
