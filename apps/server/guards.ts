import { BlockList, isIPv6 } from 'node:net';
import helmet from '@fastify/helmet';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { UsageError } from '../../jobs/errors.js';
import { ApiError } from './errors.js';
import type { Sessions } from './sessions.js';

export const LIMITS = {
  bodyBytes: 4 * 1024 * 1024,
  uploadBytes: 32 * 1024 * 1024,
  /** For a request to arrive in full. */
  requestSeconds: 60,
  /** For each client address, each minute. */
  requests: 3000,
  /** The same, for each route that starts work or tries a token. */
  actions: 60,
  shortestToken: 16,
};

/** The `config` of a route that starts work or tries a token. */
export const ACTION = { action: true };

declare module 'fastify' {
  interface FastifyContextConfig {
    action?: boolean;
    /** Served without the token: the route reveals nothing about the farm. */
    public?: boolean;
  }
}

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

function isLoopback(host: string): boolean {
  const name = host.toLowerCase().replace(/^\[(.*)\]$/, '$1');
  return name === 'localhost' || loopback.check(name, isIPv6(name) ? 'ipv6' : 'ipv4');
}

/** The token of a server that is to listen on `host`. Throws when it needs one and has none that would do. */
export function tokenFor(host: string, setting: string | undefined): string | undefined {
  const token = setting?.trim() || undefined;
  const advice = 'make one with: openssl rand -hex 24';
  if (token === undefined && !isLoopback(host)) {
    throw new UsageError(
      `other machines can reach ${host || 'every address'}, so BREPFARM_TOKEN must be set (${advice})`,
    );
  }
  if (token !== undefined && !(token.length >= LIMITS.shortestToken && /^[!-~]+$/.test(token))) {
    throw new UsageError(
      `BREPFARM_TOKEN must be at least ${LIMITS.shortestToken} ASCII characters with no spaces (${advice})`,
    );
  }
  return token;
}

function checkToken({ headers }: FastifyRequest, sessions: Sessions): void {
  const bearer = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1];
  if (sessions.isToken(bearer ?? '') || sessions.find(headers.cookie)) return;
  throw new ApiError('token_needed', 'send the server’s token as "Bearer TOKEN"', 'Authorization');
}

/** Another site can point its own name at 127.0.0.1, but then the browser sends that name. */
function checkHost({ headers }: FastifyRequest): void {
  if (isLoopback((headers.host ?? '').replace(/:\d+$/, ''))) return;
  throw new ApiError('forbidden', 'a server without a token answers only to localhost', 'Host');
}

function checkOrigin({ headers }: FastifyRequest, isPublic: boolean): void {
  const { origin, host } = headers;
  if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
    throw new ApiError('forbidden', 'requests from other sites are refused', 'Origin');
  }
  // An image or a link sends no Origin. It may open a page, but may not reach the API, where a GET can run a kernel.
  const site = headers['sec-fetch-site'];
  if (!isPublic && (site === 'cross-site' || site === 'same-site')) {
    throw new ApiError('forbidden', 'requests from other sites are refused', 'Sec-Fetch-Site');
  }
}

/** Decides who may speak to the server, and how often. Without a token, it must listen on loopback alone. */
export async function guard(app: FastifyInstance, sessions: Sessions | undefined): Promise<void> {
  await app.register(helmet, {
    strictTransportSecurity: false,
    // Browsers ignore these over plain HTTP off loopback, and complain in the console.
    crossOriginOpenerPolicy: false,
    originAgentCluster: false,
    contentSecurityPolicy: {
      useDefaults: false,
      // Observable Plot puts a style element in each plot.
      directives: {
        defaultSrc: ["'self'"],
        styleSrc: ["'self'", "'unsafe-inline'"],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
  });
  await app.register(rateLimit, { global: false });
  // A form on another site can post plain text without asking first, but not JSON.
  app.removeContentTypeParser('text/plain');

  const allRequests = app.createRateLimit({ max: LIMITS.requests, timeWindow: 60_000 });
  const actions = app.createRateLimit({
    max: LIMITS.actions,
    timeWindow: 60_000,
    keyGenerator: ({ ip, routeOptions }) => `${ip} ${routeOptions.url}`,
  });

  app.addHook('onRequest', async (request, reply) => {
    const { action = false, public: isPublic = false } = request.routeOptions.config;
    // Before the rate, so that another site cannot use up the allowance of the browser that it runs in.
    if (!sessions) checkHost(request);
    checkOrigin(request, isPublic);
    for (const limiter of action ? [allRequests, actions] : [allRequests]) {
      const use = await limiter(request);
      if (use.isAllowed || !use.isExceeded) continue;
      reply.header('retry-after', use.ttlInSeconds);
      throw new ApiError('too_many_requests', `More than ${use.max} requests in a minute; wait ${use.ttlInSeconds} s.`);
    }
    if (sessions && !isPublic) checkToken(request, sessions);
  });
}
