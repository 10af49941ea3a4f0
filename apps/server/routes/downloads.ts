import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { formatCase } from '../../../jobs/analysis/formats/case.js';
import { oneLine } from '../../../jobs/analysis/formats/escape.js';
import { openScadSource } from '../../../jobs/analysis/repro/openscad.js';
import { allowedKernel, blaming, sendFile, type Api, type Context } from '../context.js';
import { ApiError } from '../errors.js';
import { ACTION } from '../guards.js';
import type { Drawing } from '../schemas/cases.js';
import { caseParams as params, downloads, noQuery, text } from '../schemas/fields.js';
import { answerQuery, findCase, reportAnswer } from './cases.js';

/** An object for each mesh, with every digit and exactly as drawn: the library's writer would refuse an open one. */
function sendObj(reply: FastifyReply, name: string, { layers, note }: Drawing): FastifyReply {
  const objects: string[] = [];
  let first = 1;
  for (const { label, mesh } of layers) {
    if (!mesh) continue;
    const vertices = mesh.vertices.map((vertex) => `v ${vertex.join(' ')}\n`);
    const faces = mesh.triangles.map((corners) => `f ${corners.map((corner) => corner + first).join(' ')}\n`);
    objects.push(`o ${oneLine(label).replace(/\W+/g, '_')}\n${vertices.join('')}${faces.join('')}`);
    first += vertices.length;
  }
  if (objects.length === 0) throw new ApiError('not_found', `There is no mesh. ${note ?? ''}`.trim());
  return sendFile(reply, `${name}.obj`, 'model/obj', objects.join(''));
}

export function downloadRoutes(api: Api, context: Context): void {
  const { studios } = context;
  const schema = <Query extends z.ZodType>(summary: string, type: string, querystring: Query) => ({
    summary,
    params,
    querystring,
    response: downloads(type),
  });

  api.get(
    '/api/cases/:id/case.json',
    { schema: schema('The case file', 'application/json', noQuery) },
    async (request, reply) => {
      const { id, subject } = await findCase(context, request.params.id);
      return sendFile(reply, `${id}.json`, 'application/json', formatCase(subject));
    },
  );

  api.get(
    '/api/cases/:id/case.scad',
    { schema: schema('The case as OpenSCAD source', 'text/plain', noQuery) },
    async (request, reply) => {
      const { id, subject } = await findCase(context, request.params.id);
      return sendFile(reply, `${id}.scad`, 'text/plain', await blaming('id', () => openScadSource(subject)));
    },
  );

  api.get(
    '/api/cases/:id/operands.obj',
    { schema: schema('The operands’ meshes', 'model/obj', noQuery) },
    async (request, reply) => {
      const found = await findCase(context, request.params.id);
      return sendObj(reply, `${found.id}-operands`, await studios.drawing.ask('drawInputs', found.text, 0));
    },
  );

  api.get(
    '/api/cases/:id/result.obj',
    { schema: schema('A kernel’s mesh', 'model/obj', answerQuery) },
    async (request, reply) => {
      const found = await findCase(context, request.params.id);
      const { drawing } = await reportAnswer(context, found, request.query);
      return sendObj(reply, `${found.id}-${request.query.kernel}`, drawing);
    },
  );

  api.get(
    '/api/cases/:id/script',
    {
      config: ACTION,
      schema: schema(
        'A script that shows the fault with the kernel’s own API alone',
        'text/javascript',
        z.strictObject({ kernel: text() }),
      ),
    },
    async (request, reply) => {
      const found = await findCase(context, request.params.id);
      const kernel = await allowedKernel(context, request.query.kernel, 'kernel');
      return sendFile(
        reply,
        'repro.mjs',
        'text/javascript',
        await blaming('kernel', () => studios.drawing.ask('writeScript', found.text, kernel)),
      );
    },
  );
}
