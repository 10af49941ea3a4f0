import { z } from 'zod';
import { CaseError } from './errors.js';
import { count, nonNegative, point, positive } from './fields.js';
import { limits } from './limits.js';
import { checkPolyhedron } from './polyhedron.js';
import { checkProfile, checkRadii, hasArcs, profileField } from './profile.js';
import { defineVariant } from './variant.js';

const segments = z.int().min(1).max(limits.segments, `is over the limit of ${limits.segments} segments`).optional();

/** A full turn needs three segments. `rows` is the number of faces that each segment has. */
function checkSegments(steps: number | undefined, rows: number, least = 3): void {
  if (steps === undefined) return;
  if (steps < least) throw new CaseError(`must be at least ${least}, but is ${steps}`, ['segments']);
  if (steps * rows > limits.facets) {
    throw new CaseError(`gives ${steps * rows} faces; the limit is ${limits.facets}`, ['segments']);
  }
}

export const coneFields = { radius1: nonNegative, radius2: nonNegative, height: positive };

export function checkCone({ radius1, radius2 }: { radius1: number; radius2: number }): void {
  if (radius1 === 0 && radius2 === 0) throw new CaseError('only one of the two radii may be 0', ['radius2']);
}

export function checkTorus({ major, minor }: { major: number; minor: number }): void {
  if (minor >= major) throw new CaseError(`must be less than major (${major}), but is ${minor}`, ['minor']);
}

export const box = defineVariant('box', { min: point, max: point }, ({ min, max }) => {
  const axis = max.findIndex((high, i) => high <= min[i]);
  if (axis >= 0)
    throw new CaseError(`must be more than min[${axis}] (${min[axis]}), but is ${max[axis]}`, ['max', axis]);
});

export const cylinder = defineVariant('cylinder', { radius: positive, height: positive, segments }, (shape) =>
  checkSegments(shape.segments, 1),
);

export const cone = defineVariant('cone', { ...coneFields, segments }, (shape) => {
  checkCone(shape);
  checkSegments(shape.segments, 1);
});

export const sphere = defineVariant('sphere', { radius: positive, segments }, (shape) =>
  checkSegments(shape.segments, Math.ceil((shape.segments ?? 0) / 2)),
);

export const torus = defineVariant('torus', { major: positive, minor: positive, segments }, (shape) => {
  checkTorus(shape);
  checkSegments(shape.segments, shape.segments ?? 0);
});

export const extrude = defineVariant('extrude', { profile: profileField, height: positive }, ({ profile }) =>
  checkProfile(profile),
);

export const revolve = defineVariant(
  'revolve',
  { profile: profileField, degrees: positive.max(360).optional(), segments },
  ({ profile, degrees = 360, segments }) => {
    checkProfile(profile);
    checkRadii(profile);
    if (segments !== undefined && hasArcs(profile))
      throw new CaseError('cannot go with arcs in the profile', ['segments']);
    // A step of 180° or more would enclose nothing.
    checkSegments(segments, profile.flat().length, Math.floor(degrees / 180) + 1);
  },
);

export const polyhedron = defineVariant(
  'polyhedron',
  { vertices: z.array(point).min(3), faces: z.array(z.array(count).min(3)).min(1) },
  checkPolyhedron,
);

/** One of a STEP file's placed solids, counted from 1. Without it, a shape is the union of them all. */
const body = z.int().min(1).optional();

export const file = defineVariant('file', { path: z.string().min(1), body });

/** What a `file` that names a STEP file becomes once it is read. Each kernel, and the judge, reads `text` for itself. */
export const step = defineVariant('step', { text: z.string().min(1), body }, ({ text }) => {
  // Neither UTF-8 nor the database can hold these.
  if (/[\0\p{Surrogate}]/u.test(text)) throw new CaseError('holds a NUL or half of a surrogate pair', ['text']);
});
