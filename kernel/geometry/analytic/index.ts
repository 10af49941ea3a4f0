/** The plane, the natural quadrics and the torus. */
import type { Surface } from '../nurbs-surface.js';
import { PlaneSurface } from './plane.js';
import { RoundRevolution, roundSurface, SphereSurface, TorusSurface } from './round.js';
import { ConeSurface, CylinderSurface, RuledRevolution, ruledSurface } from './ruled.js';

export { ConeSurface, CylinderSurface, PlaneSurface, SphereSurface, TorusSurface };
export { RoundRevolution, roundSurface, RuledRevolution, ruledSurface };

export type AnalyticSurface = PlaneSurface | SphereSurface | CylinderSurface | ConeSurface | TorusSurface;

export const isAnalytic = (surface: Surface): surface is AnalyticSurface =>
  surface instanceof PlaneSurface || surface instanceof RuledRevolution || surface instanceof RoundRevolution;
