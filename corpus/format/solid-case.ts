import { z } from 'zod';
import { count, nonNegative, withinField } from './fields.js';
import { checkHulls } from './fold.js';
import { checkedApart, defineKind } from './kind.js';
import { checkShapes, type Shape } from './shapes.js';
import type { ValueOf } from './variant.js';

const expect = z.strictObject({
  volume: nonNegative.optional(),
  area: nonNegative.optional(),
  solids: count.optional(),
  faces: count.optional(),
  edges: count.optional(),
  vertices: count.optional(),
  within: withinField,
});

export const solidKind = defineKind({
  name: 'solid',
  key: 'model',
  fields: {
    model: checkedApart<Shape>(),
    shapes: z.record(z.string(), checkedApart<Shape>()).optional(),
    expect: expect.optional(),
  },
  check({ model, shapes }) {
    checkShapes({ model }, shapes);
    checkHulls({ model, shapes });
  },
});

export type SolidCase = ValueOf<typeof solidKind>;
export type SolidExpectation = z.infer<typeof expect>;
