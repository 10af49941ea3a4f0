import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import swagger from '@fastify/swagger';
import fastify, { type FastifyReply } from 'fastify';
import {
  jsonSchemaTransform,
  jsonSchemaTransformObject,
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from 'fastify-type-provider-zod';
import { errorCode, FarmError } from '../../jobs/errors.js';
import type { Farm } from '../../jobs/farm.js';
import { packageRoot } from '../../jobs/paths.js';
import type { Api, Context } from './context.js';
import { ApiError, handleErrors, responseFor } from './errors.js';
import { guard, LIMITS } from './guards.js';
import { buildRoutes } from './routes/builds.js';
import { caseRoutes } from './routes/cases.js';
import { comparisonRoutes } from './routes/comparison.js';
import { downloadRoutes } from './routes/downloads.js';
import { farmRoutes } from './routes/farm.js';
import { metricsRoute } from './routes/metrics.js';
import { pageRoutes } from './routes/pages.js';
import { analysisRoutes, runRoutes } from './routes/runs.js';
import { sessionRoutes } from './routes/session.js';
import { triageRoutes } from './routes/triage.js';
import { uploadRoutes } from './routes/uploads.js';
import { Sessions } from './sessions.js';
import { Studio } from './studio/index.js';

export interface ServerOptions {
  /** Demanded of every client, when there is one. */
  token?: string;
  /** The kernels beyond the built-in ones that clients may run. */
  allow: readonly string[];
  log(line: string): void;
}

/** Network errors, and Postgres's classes for a lost connection, a lack of resources and a shutdown. */
const OUTAGE = /^(ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|08|53|57P)/;

function asOutage(error: Error): ApiError | undefined {
  const isOutage =
    error instanceof FarmError ||
    OUTAGE.test(errorCode(error) ?? '') ||
    /^Connection terminated|^timeout exceeded/.test(error.message);
  return isOutage
    ? new ApiError('unavailable', 'The farm cannot answer just now; the server’s log says why.')
    : undefined;
}

async function describeApi(api: Api): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string };
  await api.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'brepfarm', version },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }, {}],
    },
    transform: jsonSchemaTransform,
    transformObject: jsonSchemaTransformObject,
  });
  api.get('/openapi.json', { schema: { hide: true } }, () => api.swagger());
}

/** The API and the pages, not yet listening. */
export async function buildServer(farm: Farm, { token, allow, log }: ServerOptions): Promise<Api> {
  const api = fastify({
    bodyLimit: LIMITS.bodyBytes,
    requestTimeout: LIMITS.requestSeconds * 1000,
    // Node looks for late requests only this often.
    http: { connectionsCheckingInterval: 500 },
    forceCloseConnections: true,
    routerOptions: { ignoreTrailingSlash: true },
    frameworkErrors: (error, _, reply) => {
      const { status, body } = responseFor(new ApiError('invalid_request', error.message, 'path'));
      void (reply as FastifyReply).code(status).send(body);
    },
  }).withTypeProvider<ZodTypeProvider>();
  api.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  handleErrors(api, asOutage, log);
  const sessions = token === undefined ? undefined : new Sessions(token);
  await guard(api, sessions);
  await describeApi(api);

  const studios = { drawing: new Studio(), minimizing: new Studio(), reading: new Studio() };
  const context: Context = { farm, allow, studios };
  api.addHook('onListen', async () => {
    // The first look at a case should not wait for a thread, a kernel and Prisma to load.
    void Promise.allSettled([context.studios.drawing.ask('warmUp'), farm.database.prisma()]);
  });
  api.addHook('preClose', async () => {
    await Promise.all(Object.values(context.studios).map((studio) => studio.close()));
  });

  metricsRoute(api, farm);
  for (const addRoutes of [
    farmRoutes,
    runRoutes,
    analysisRoutes,
    comparisonRoutes,
    caseRoutes,
    buildRoutes,
    downloadRoutes,
    triageRoutes,
    uploadRoutes,
  ])
    addRoutes(api, context);
  sessionRoutes(api, sessions);
  await pageRoutes(api);
  return api;
}
