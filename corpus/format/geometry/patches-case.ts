import { z } from 'zod';
import { within } from '../errors.js';
import { count, point } from '../fields.js';
import { defineKind } from '../kind.js';
import { checkPolyhedron } from '../polyhedron.js';
import type { ValueOf } from '../variant.js';
import { Net } from './net.js';
import { geometryLimits, pointList, soundPatch } from './splines.js';

const pair = z.tuple([count, count]).readonly();

const edit = z.union([
  z.strictObject({ smooth: z.literal(true) }),
  z.strictObject({ curve: pair, handles: z.tuple([point, point]).readonly() }),
  z.strictObject({ move: count, to: point }),
  z.strictObject({ splitEdge: pair, at: z.number().gt(0).lt(1) }),
  z.strictObject({ joinEdges: count }),
  z.strictObject({ splitFace: pair }),
  z.strictObject({ joinFaces: pair }),
]);

const patches = z.strictObject({
  vertices: pointList.min(4),
  faces: z.array(z.array(count).min(3)).min(4),
  edits: z.array(edit).max(geometryLimits.edits),
});

export const patchesKind = defineKind({
  name: 'patches',
  key: 'patches',
  fields: { patches },
  check: ({ patches: job }) =>
    within(['patches'], () => {
      checkPolyhedron(job);
      const net = new Net(job.faces, job.vertices.length);
      job.edits.forEach((each, i) => within(['edits', i], () => net.apply(each)));
    }),
});

export type PatchesCase = ValueOf<typeof patchesKind>;

/** A Gregory patch has five points for each side: three of its curve, then two inner ones. */
export const patchesPayload = z.object({
  faces: z.array(z.array(count)),
  edges: z.array(z.object({ ends: pair, points: z.array(point).length(4), crease: z.boolean() })),
  gregory: z.array(z.object({ face: count, points: z.array(point).length(20).readonly() })),
  coons: z.array(soundPatch),
  /** In place of any patches: a corner of half a turn or more, at which they would fold. */
  reflex: z.object({ face: count, vertex: count }).optional(),
});

export type PatchesPayload = z.infer<typeof patchesPayload>;
