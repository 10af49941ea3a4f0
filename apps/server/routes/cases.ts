import { z } from 'zod';
import { isKind, kindOf, separateParts, stringifyCase, type Case } from '../../../corpus/format/index.js';
import { formatCase } from '../../../jobs/analysis/formats/case.js';
import { shortened } from '../../../jobs/analysis/formats/words.js';
import { listPins, readPinnedFolder } from '../../../jobs/analysis/pins.js';
import { scriptedKernels } from '../../../jobs/analysis/repro/index.js';
import { namesFile } from '../../../jobs/inputs/file-shapes.js';
import { isAllowed } from '../../../jobs/kernels/allow.js';
import { loadAnswer, loadCase } from '../../../jobs/store/cases.js';
import { minimizationsOf, saveMinimization } from '../../../jobs/store/minimizations.js';
import { deletePin, savePin } from '../../../jobs/store/pins.js';
import { reportCaseResults, type ResultReport } from '../../../jobs/store/reports/results.js';
import { reportFailingKernels } from '../../../jobs/store/reports/triage.js';
import { allowedKernel, blaming, type Api, type Context } from '../context.js';
import { blank } from '../drawing/index.js';
import { treeOf } from '../drawing/tree.js';
import { ApiError } from '../errors.js';
import { ACTION } from '../guards.js';
import { answerReport, caseReport, drawing, minimized, type AnswerReport, type CaseReport } from '../schemas/cases.js';
import { answers, caseParams as params, runId, text, wholeNumber } from '../schemas/fields.js';

const EXCERPT_LENGTH = 20_000;

export interface Found {
  id: string;
  subject: Case;
  text: string;
}

export async function findCase({ farm }: Context, prefix: string): Promise<Found> {
  const load = () =>
    loadCase(farm.database, prefix).catch((error: unknown) => {
      // The corpus's pins reach the database only when a night has run them.
      const pins = readPinnedFolder().filter((pin) => pin.id.startsWith(prefix.toLowerCase()));
      if (pins.length !== 1) throw error;
      return pins[0];
    });
  const { id, case: subject } = await blaming('id', load, 'not_found');
  if (namesFile(subject))
    throw new ApiError('forbidden', 'this case names a file, and the server reads none for clients', 'id');
  return { id, subject, text: stringifyCase(subject) };
}

async function reportCase({ farm: { database } }: Context, found: Found, run?: number): Promise<CaseReport> {
  const { id, subject } = found;
  const [results, pins, failing, minimizations] = await Promise.all([
    reportCaseResults(database, id, run),
    listPins(database),
    reportFailingKernels(database, [id]),
    minimizationsOf(database, id),
  ]);
  const pin = pins.find((each) => each.id === id);
  if (run !== undefined && !results.some((result) => result.runId === run)) {
    throw new ApiError('not_found', `run ${run} holds no result for the case ${id}`, 'run');
  }
  const known = Object.entries(('expect' in subject && subject.expect) || {});
  return {
    id,
    name: subject.name,
    kind: kindOf(subject),
    note: subject.note,
    tolerance: subject.tolerance ?? null,
    expected: Object.fromEntries(
      known.filter((entry): entry is [string, number] => entry[0] !== 'within' && typeof entry[1] === 'number'),
    ),
    // A STEP part shows as its hash, so that the rest of the case can be read.
    excerpt: shortened(formatCase(JSON.parse(separateParts(subject).body) as Case), EXCERPT_LENGTH),
    tree: isKind(subject, 'solid') ? treeOf(subject) : [],
    pinned: pin !== undefined,
    pin: pin && { note: pin.note, inCorpus: pin.file !== undefined },
    failedBy: failing.map(({ kernel }) => kernel),
    minimizations,
    scripts: scriptedKernels(subject),
    run: run ?? (results.find(({ signature }) => signature !== null) ?? results.at(0))?.runId ?? null,
    results,
  };
}

async function findResult({ farm }: Context, id: string, run: number, kernel: string): Promise<ResultReport> {
  const result = (await reportCaseResults(farm.database, id, run)).find(
    (each) => each.runId === run && each.kernel === kernel,
  );
  if (!result) throw new ApiError('not_found', `run ${run} holds no result of ${kernel} for the case ${id}`, 'kernel');
  return result;
}

export const answerQuery = z.strictObject({
  kernel: text(),
  run: runId.optional().describe('Absent: the kernel is run and judged now'),
});

export async function reportAnswer(
  context: Context,
  found: Found,
  { kernel: name, run }: z.infer<typeof answerQuery>,
): Promise<AnswerReport> {
  const studio = context.studios.drawing;
  if (run === undefined)
    return {
      source: 'evaluated',
      ...(await studio.ask('examine', found.text, await allowedKernel(context, name, 'kernel'))),
    };

  const outcome = await findResult(context, found.id, run, name);
  const stored = await loadAnswer(context.farm.database, run, name, found.id);
  if (stored)
    return { source: 'stored', outcome, drawing: await studio.ask('drawStored', found.text, stored, outcome) };
  if (outcome.verdict === 'unsupported') return { source: 'none', outcome, drawing: blank('Not supported') };
  if (outcome.signature !== null)
    return { source: 'none', outcome, drawing: blank('This answer is no longer stored.') };
  if (!isAllowed(name, context.allow)) {
    return {
      source: 'none',
      outcome,
      drawing: blank('Answers that pass are not stored. To draw this one again, serve must --allow its kernel.'),
    };
  }
  const kernel = await allowedKernel(context, name, 'kernel');
  const again = await studio.ask('drawAgain', found.text, kernel);
  const caveat =
    kernel.version !== outcome.kernelVersion &&
    `Drawn by version ${kernel.version}. The run had ${outcome.kernelVersion}, and stored only failing answers.`;
  return {
    source: 'evaluated',
    outcome,
    drawing: { ...again, note: [again.note, caveat].filter(Boolean).join(' ') || undefined },
  };
}

export function caseRoutes(api: Api, context: Context): void {
  const { farm, studios } = context;

  api.get(
    '/api/cases/:id',
    {
      schema: {
        summary: 'A case, its tree and its results',
        params,
        querystring: z.strictObject({ run: runId.optional() }),
        response: answers(caseReport),
      },
    },
    async (request) => reportCase(context, await findCase(context, request.params.id), request.query.run),
  );

  const node = wholeNumber(0, 1000).default(0).describe('The node of the tree whose operands are drawn');
  api.get(
    '/api/cases/:id/inputs',
    {
      schema: {
        summary: 'A drawing of the operands',
        params,
        querystring: z.strictObject({ node }),
        response: answers(drawing),
      },
    },
    async (request) => {
      const found = await findCase(context, request.params.id);
      return blaming('node', () => studios.drawing.ask('drawInputs', found.text, request.query.node));
    },
  );

  api.get(
    '/api/cases/:id/answer',
    {
      schema: {
        summary: 'A drawing of a kernel’s answer, with its faults marked',
        params,
        querystring: answerQuery,
        response: answers(answerReport),
      },
    },
    async (request) => reportAnswer(context, await findCase(context, request.params.id), request.query),
  );

  const body = z.strictObject({ kernel: text(), seconds: z.number().min(1).max(120).default(30) });
  api.post(
    '/api/cases/:id/minimize',
    {
      config: ACTION,
      schema: {
        summary: 'Shrink a case while a kernel fails it in the same way',
        params,
        body,
        response: answers(minimized),
      },
    },
    async (request) => {
      const found = await findCase(context, request.params.id);
      const kernel = await allowedKernel(context, request.body.kernel, 'kernel');
      if (studios.minimizing.isBusy)
        throw new ApiError('conflict', 'Another case is being minimised; try again in a minute.');
      const smaller = await blaming(
        'kernel',
        () => studios.minimizing.ask('minimize', found.text, kernel, request.body.seconds),
        'conflict',
      );
      const made = { from: found.id, kernel: kernel.name, case: JSON.parse(smaller.text) as Case };
      return { ...smaller, id: await saveMinimization(farm.database, made) };
    },
  );

  const response = answers(z.object({ pinned: z.boolean() }));
  const pinning = z
    .strictObject({
      note: z.literal('').or(text()).optional().describe('Absent: a note that it has stays'),
      kernel: text().optional().describe('The kernel that failed on it'),
    })
    .nullish();
  api.post(
    '/api/cases/:id/pin',
    { config: ACTION, schema: { summary: 'Have every night run a case', params, body: pinning, response } },
    async (request) => {
      const { subject } = await findCase(context, request.params.id);
      await savePin(farm.database, subject, request.body?.note, request.body?.kernel);
      return { pinned: true };
    },
  );

  api.post(
    '/api/cases/:id/unpin',
    { config: ACTION, schema: { summary: 'Undo that', params, response } },
    async (request) => {
      const { id } = await findCase(context, request.params.id);
      await deletePin(farm.database, id);
      return { pinned: readPinnedFolder().some((pin) => pin.id === id) };
    },
  );
}
