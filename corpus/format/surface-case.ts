import { z } from 'zod';
import { within } from './errors.js';
import { count, nonNegative, withinField } from './fields.js';
import { checkedApart, defineKind } from './kind.js';
import { parseSurface, type Surface } from './surfaces.js';
import type { ValueOf } from './variant.js';

const expect = z.strictObject({
  components: count.optional(),
  loops: count.optional(),
  points: count.optional(),
  nodes: count.optional(),
  length: nonNegative.optional(),
  within: withinField,
});

export const surfaceKind = defineKind({
  name: 'surface',
  key: 'intersect',
  fields: { intersect: z.tuple([checkedApart<Surface>(), checkedApart<Surface>()]), expect: expect.optional() },
  check: ({ intersect }) => [0, 1].forEach((i) => within(['intersect', i], () => parseSurface(intersect[i]))),
});

export type SurfaceCase = ValueOf<typeof surfaceKind>;
