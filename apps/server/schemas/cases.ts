import { z } from 'zod';
import { resultReport } from '../../../jobs/store/reports/results.js';
import { failingKernel } from '../../../jobs/store/reports/triage.js';

const point = z.array(z.number()).readonly();
const points = z.array(point).readonly();
const range = z.tuple([z.number(), z.number()]).readonly();

const layer = z.object({
  label: z.string(),
  role: z.enum(['input', 'result', 'aside', 'mark']),
  curved: z.boolean().optional().describe('The mesh stands for curved faces'),
  mesh: z.object({ vertices: points, triangles: points }).optional(),
  polylines: z.array(points).readonly().optional(),
  points: points.optional(),
  boxes: z
    .array(z.object({ min: point, max: point }))
    .readonly()
    .optional(),
});
export type Layer = z.infer<typeof layer>;

const mark = z.object({
  kind: z.enum(['witness', 'open edge', 'crossing']),
  focus: point,
  size: z.number().describe('Of what there is to see at the focus'),
  ends: z.tuple([point, point]).optional(),
});
export type Mark = z.infer<typeof mark>;

const diagram = z.object({
  label: z.string(),
  x: z.string(),
  y: z.string(),
  domain: z.tuple([range, range]).optional(),
  lines: z.array(points),
  dots: points,
});
export type Diagram = z.infer<typeof diagram>;

export const drawing = z
  .object({
    layers: z.array(layer),
    marks: z.array(mark),
    diagrams: z.array(diagram).describe('Flat figures: parameter domains and curvature plots'),
    note: z.string().optional(),
  })
  .meta({ id: 'Drawing' });
export type Drawing = z.infer<typeof drawing>;

const outcome = resultReport.pick({
  verdict: true,
  stage: true,
  reason: true,
  deviation: true,
  tolerance: true,
  size: true,
  witness: true,
  measures: true,
  ms: true,
});
export type Outcome = z.infer<typeof outcome>;

export const answerReport = z.object({
  source: z
    .enum(['stored', 'evaluated', 'none'])
    .describe('Only failing answers are stored. Others are evaluated again, if the kernel is allowed'),
  outcome: outcome.optional(),
  drawing,
});
export type AnswerReport = z.infer<typeof answerReport>;

const treeNode = z.object({
  title: z.string(),
  details: z.array(z.string()),
  children: z.array(z.int()).describe('Places in the list of nodes'),
  hidden: z.int().describe('Children that were left out'),
});
export type TreeNode = z.infer<typeof treeNode>;

const pin = z.object({
  note: z.string().optional(),
  inCorpus: z.boolean().describe('A file pins it, so it stays pinned'),
});

export const pinReport = pin.extend({
  id: z.string(),
  name: z.string(),
  failed: z.array(failingKernel.omit({ caseId: true })).describe('The kernels that have failed it'),
});
export type PinReport = z.infer<typeof pinReport>;

export const uploaded = z.object({
  cases: z.int(),
  notes: z.array(z.string()).describe('What was mended in a mesh'),
  caseId: z.string().optional().describe('Of the only case'),
  runId: z.int().optional().describe('Of the run, for several'),
});
export type Uploaded = z.infer<typeof uploaded>;

export const caseReport = z.object({
  id: z.string(),
  name: z.string(),
  kind: z.string(),
  note: z.string().optional(),
  tolerance: z.number().nullable(),
  expected: z.record(z.string(), z.number()),
  excerpt: z.string().describe('The start of the case’s text'),
  tree: z.array(treeNode).describe('The top of a solid case’s CSG tree, root first'),
  pinned: z.boolean(),
  pin: pin.optional(),
  failedBy: z.array(z.string()).describe('The kernels that are known to have failed it'),
  minimizations: z
    .array(z.object({ from: z.string(), to: z.string(), kernel: z.string() }))
    .describe('Those that began or ended with this case'),
  scripts: z.array(z.string()).describe('The kernels for which a script can be written'),
  run: z.int().nullable().describe('The one asked for, or else the last in which the case failed, or else its last'),
  results: z.array(resultReport).describe('In that run and in the last dozen'),
});
export type CaseReport = z.infer<typeof caseReport>;

export const minimized = z.object({
  id: z.string().describe('Of the smaller case, which is now stored'),
  bytesBefore: z.int(),
  bytes: z.int(),
  attempts: z.int(),
  caveat: z.string().optional(),
});
export type Minimized = z.infer<typeof minimized>;
