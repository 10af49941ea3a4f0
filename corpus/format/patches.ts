import { z } from 'zod';
import { CaseError } from './errors.js';
import { limits } from './limits.js';
import { checkNurbs, nurbsFields } from './surfaces.js';
import { defineVariant } from './variant.js';

const patches = z
  .array(z.strictObject(nurbsFields))
  .min(1)
  .max(limits.patches, `is over the limit of ${limits.patches} patches`);

/** The solid that whole NURBS patches enclose. Their sides meet in pairs, and they may face either way. */
export const nurbs = defineVariant('nurbs', { patches }, (shape) => {
  shape.patches.forEach((patch, index) => {
    try {
      checkNurbs(patch);
    } catch (error) {
      throw error instanceof CaseError ? new CaseError(error.problem, ['patches', index, ...error.path]) : error;
    }
  });
});
