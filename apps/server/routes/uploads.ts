import { z } from 'zod';
import type { Case } from '../../../corpus/format/index.js';
import { submitRun } from '../../../jobs/queue/producer.js';
import { saveCase } from '../../../jobs/store/pins.js';
import { allowedKernels, blaming, type Api, type Context } from '../context.js';
import { ApiError } from '../errors.js';
import { ACTION, LIMITS } from '../guards.js';
import { uploaded } from '../schemas/cases.js';
import { answers, text } from '../schemas/fields.js';

const BYTES = 'application/octet-stream';

const querystring = z.strictObject({
  name: text(200).describe('The file’s name, whose ending tells its format'),
  kernel: z
    .preprocess((value) => [value].flat(), z.array(text()).max(16))
    .default(['native'])
    .describe('May be repeated'),
});

/** In a scope of its own, so that no other route takes bytes, or so many. */
export function uploadRoutes(parent: Api, context: Context): void {
  const { farm, studios } = context;
  void parent.register(async (api: Api) => {
    api.removeAllContentTypeParsers();
    api.addContentTypeParser(BYTES, { parseAs: 'buffer' }, (_, body, done) => done(null, body));
    api.post(
      '/api/uploads',
      {
        config: ACTION,
        bodyLimit: LIMITS.uploadBytes,
        schema: {
          summary: 'Store the case in a case file, a mesh or a STEP file; or, if it holds several, start a run of them',
          consumes: [BYTES],
          querystring,
          response: answers(uploaded),
        },
      },
      async ({ query: { name, kernel }, body }) => {
        if (!(body instanceof Uint8Array) || body.length === 0)
          throw new ApiError('invalid_request', 'the file is empty', 'body');
        const kernels = await allowedKernels(context, kernel, 'kernel');
        if (studios.reading.isBusy)
          throw new ApiError('conflict', 'Another file is being read; try again in a moment.');
        const { texts, notes } = await blaming('body', () => studios.reading.ask('readUpload', body, name));
        const cases = texts.map((each) => JSON.parse(each) as Case);
        if (cases.length === 1) return { cases: 1, notes, caseId: await saveCase(farm.database, cases[0]) };
        const sources = [{ family: 'posted', cases: cases.map((subject) => ({ case: subject })) }];
        const runId = await blaming('body', () => submitRun(farm, { sources, kernels, label: name }));
        return { cases: cases.length, notes, runId };
      },
    );
  });
}
