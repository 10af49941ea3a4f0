export { Brep } from './brep.js';
export type { BrepProblem } from './check-topology.js';
export type {
  Edge as BrepEdge,
  Element as BrepElement,
  Face as BrepFace,
  HalfEdge as BrepHalfEdge,
  Loop as BrepLoop,
  Lump as BrepSolid,
  Shell as BrepShell,
  Vertex as BrepVertex,
} from './elements.js';
export type { BrepChange } from './euler.js';
export type { Attribute as BrepAttribute } from './journal.js';
