export { Brep } from './brep.js';
export type { BrepProblem } from './check-topology.js';
export type {
  BrepEdge,
  BrepElement,
  BrepFace,
  BrepHalfEdge,
  BrepLoop,
  BrepShell,
  BrepSolid,
  BrepVertex,
} from './elements.js';
export type { BrepChange } from './euler.js';
export type { BrepAttribute } from './journal.js';
