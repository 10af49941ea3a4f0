import { join } from 'node:path';
import staticFiles from '@fastify/static';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { builtPath } from '../../../jobs/paths.js';
import type { Api } from '../context.js';
import { ApiError } from '../errors.js';

const PAGES = ['/', '/runs', '/runs/:id', '/tolerance', '/failures', '/compare', '/commits', '/triage', '/cases/:id'];

/** The pages are one document, which holds no data: it asks for the token when the API does. */
export async function pageRoutes(api: Api): Promise<void> {
  const root = builtPath('apps/web');
  await api.register(staticFiles, { root, serve: false });
  const open = { config: { public: true }, schema: { hide: true } };
  const sendPage = (reply: FastifyReply) => reply.sendFile('index.html', { maxAge: 0 });
  for (const path of PAGES) api.get(path, open, (_, reply) => sendPage(reply));

  // An asset's name holds a hash of its content.
  const params = z.object({ name: z.string().regex(/^\w[\w.-]*$/) });
  api.get('/assets/:name', { ...open, schema: { hide: true, params } }, (request, reply) =>
    reply.sendFile(request.params.name, join(root, 'assets'), { maxAge: '1y', immutable: true }),
  );

  api.setNotFoundHandler(({ method, url, headers }, reply) => {
    const [path] = url.split('?');
    if (method === 'GET' && !/^\/(api|assets)\b/.test(path) && headers.accept?.includes('text/html'))
      return sendPage(reply.code(404));
    throw new ApiError('not_found', `there is no ${method} ${path}; see /openapi.json`, 'path');
  });
}
