import type { FastifyBaseLogger, FastifyInstance, FastifyReply, RawServerDefault } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { describeError, UsageError } from '../../jobs/errors.js';
import type { Farm } from '../../jobs/farm.js';
import { isAllowed } from '../../jobs/kernels/allow.js';
import { resolveKernel, type Kernel } from '../../jobs/kernels/resolve.js';
import { reportRun, type RunReport } from '../../jobs/store/reports/runs.js';
import { CaseError } from '../../corpus/format/index.js';
import { ApiError } from './errors.js';
import type { Studio } from './studio/index.js';

export type Api = FastifyInstance<
  RawServerDefault,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** What the routes work with. */
export interface Context {
  farm: Farm;
  /** The kernels beyond the built-in ones that clients may run. */
  allow: readonly string[];
  /** For drawings, which are quick, and for minimising and reading uploads, which must not hold them up. */
  studios: Record<'drawing' | 'minimizing' | 'reading', Studio>;
}

/** Charges bad input that the farm finds in `work` to one field of the request. */
export async function blaming<T>(
  field: string,
  work: () => T | Promise<T>,
  code: ApiError['code'] = 'invalid_request',
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof UsageError || error instanceof CaseError
      ? new ApiError(code, describeError(error), field)
      : error;
  }
}

/** The only way from a name in a request to a kernel. Resolving installs and builds code, so it comes second. */
export function allowedKernel({ farm, allow }: Context, name: string, field: string): Promise<Kernel> {
  return blaming(field, () => {
    if (isAllowed(name, allow)) return resolveKernel(name, farm.settings.home);
    throw new ApiError(
      'forbidden',
      `this server does not run ${name}; its operator can permit that with --allow`,
      field,
    );
  });
}

/** Each once. An error names the place in the list. */
export async function allowedKernels(context: Context, names: readonly string[], field: string): Promise<Kernel[]> {
  const kernels = [];
  for (const name of new Set(names))
    kernels.push(await allowedKernel(context, name, `${field}.${names.indexOf(name)}`));
  return kernels;
}

export async function existingRun({ farm }: Context, id: number, field = 'id'): Promise<RunReport> {
  const run = await reportRun(farm.database, id);
  if (!run) throw new ApiError('not_found', `there is no run ${id}`, field);
  return run;
}

/** Sends a download. Only plain characters of `name` reach the header. */
export function sendFile(reply: FastifyReply, name: string, type: string, body: unknown): FastifyReply {
  const safeName = name.replace(/[^\w.@-]+/g, '-').slice(-100);
  return reply
    .type(`${type}; charset=utf-8`)
    .header('content-disposition', `attachment; filename="${safeName}"`)
    .send(body);
}
