import type { FastifyError, FastifyInstance } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { z } from 'zod';

const STATUSES = {
  invalid_request: 400,
  token_needed: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  not_json: 415,
  too_many_requests: 429,
  internal: 500,
  unavailable: 503,
} as const;

type Code = keyof typeof STATUSES;
const CODES = Object.keys(STATUSES) as [Code, ...Code[]];

export const errorBody = z
  .object({
    error: z.object({
      code: z.enum(CODES),
      message: z.string(),
      field: z.string().optional().describe('The parameter, key of the body or header at fault'),
    }),
  })
  .meta({ id: 'Error' });

export type ErrorBody = z.infer<typeof errorBody>;

/** An error that is the client's to read. */
export class ApiError extends Error {
  constructor(
    readonly code: Code,
    cause: string,
    readonly field?: string,
  ) {
    super(field ? `${field}: ${cause}` : cause);
  }
}

function explain(error: FastifyError): ApiError | undefined {
  if (error instanceof ApiError) return error;
  if (hasZodFastifySchemaValidationErrors(error)) {
    const [{ instancePath, message, params }] = error.validation;
    const unknownKeys = Array.isArray(params.keys) ? params.keys.slice(0, 1) : [];
    const field = [...instancePath.split('/').filter(Boolean), ...unknownKeys].join('.');
    return new ApiError('invalid_request', message ?? 'is not valid', field || error.validationContext);
  }
  const status = error.statusCode ?? 500;
  if (status >= 500) return undefined;
  const code = CODES.find((known) => STATUSES[known] === status) ?? 'invalid_request';
  const field = status === 415 ? 'Content-Type' : error.code?.startsWith('FST_ERR_CTP') ? 'body' : 'path';
  return new ApiError(code, error.message, field);
}

export function responseFor({ code, message, field }: ApiError): { status: number; body: ErrorBody } {
  return { status: STATUSES[code], body: { error: { code, message, field } } };
}

/**
 * Gives every error one shape. `translate` knows the farm's own errors. The text of any other error goes to `log`
 * and not to the client, as it may hold addresses and paths.
 */
export function handleErrors(
  app: FastifyInstance,
  translate: (error: Error) => ApiError | undefined,
  log: (line: string) => void,
): void {
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const known = translate(error) ?? explain(error);
    if (!known || (known !== error && known.code === 'unavailable'))
      log(`${request.method} ${request.routeOptions.url} failed: ${known ? error.message : error.stack}`);
    const { status, body } = responseFor(known ?? new ApiError('internal', 'The server failed; its log says why.'));
    return reply.code(status).type('application/json').removeHeader('content-disposition').send(body);
  });
}
