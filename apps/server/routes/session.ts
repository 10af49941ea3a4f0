import { z } from 'zod';
import type { Api } from '../context.js';
import { ApiError } from '../errors.js';
import { ACTION } from '../guards.js';
import { session } from '../schemas/farm.js';
import { answers, noQuery } from '../schemas/fields.js';
import type { Sessions } from '../sessions.js';

/** A server without a token has no sessions. */
export function sessionRoutes(api: Api, sessions: Sessions | undefined): void {
  const response = answers(z.object({}));
  api.post(
    '/api/session',
    {
      config: { ...ACTION, public: true },
      schema: {
        summary: 'Trade the token for a cookie, as the pages do',
        body: z.strictObject({ token: z.string() }),
        response,
      },
    },
    ({ body, headers }, reply) => {
      if (!sessions) return {};
      if (!sessions.isToken(body.token)) throw new ApiError('forbidden', 'this is not the server’s token', 'token');
      reply.header('set-cookie', sessions.begin(headers.origin?.startsWith('https:') ?? false));
      return {};
    },
  );

  api.get(
    '/api/session',
    {
      schema: { summary: 'Whether the request came with a session', querystring: noQuery, response: answers(session) },
    },
    ({ headers }) => ({ signedIn: sessions?.find(headers.cookie) !== undefined }),
  );

  api.delete('/api/session', { schema: { summary: 'Sign out', response } }, ({ headers }, reply) => {
    if (sessions) reply.header('set-cookie', sessions.end(headers.cookie));
    return {};
  });
}
