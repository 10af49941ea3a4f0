import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import type { Farm } from '../../jobs/farm.js';
import { saveCase } from '../../jobs/store/pins.js';
import { temporaryFarm } from '../../jobs/testing/farm.js';
import { brepfarm, Program } from '../../jobs/testing/processes.js';
import { until } from '../../jobs/testing/wait.js';
import { buildServer, type ServerOptions } from './app.js';
import type { Api } from './context.js';
import { LIMITS, tokenFor } from './guards.js';
import { Studio } from './studio/index.js';
import { cube } from './testing/cases.js';

const TOKEN = 'a-token-for-these-tests';
let farm: Farm;
let api: Api | undefined;
beforeAll(async () => void (farm = await temporaryFarm()));
afterEach(() => api?.close());
afterAll(() => farm.close());

const serve = async (options: Partial<ServerOptions> = {}) =>
  (api = await buildServer(farm, { allow: [], log: () => undefined, ...options }));
const countRuns = async () => (await farm.database.query('SELECT id FROM runs')).length;
const sweep = (payload: object, headers = {}) => ({ method: 'POST' as const, url: '/api/runs', payload, headers });

describe('the token', () => {
  test('is needed on any address but loopback, and must be long', () => {
    for (const host of ['127.0.0.1', '127.8.0.1', '::1', 'LOCALHOST']) expect(tokenFor(host, '')).toBeUndefined();
    for (const host of ['0.0.0.0', '::', '', '192.0.2.1', '127.0.0.1.example'])
      expect(() => tokenFor(host, ' ')).toThrow('must be set');
    expect(() => tokenFor('0.0.0.0', 'short')).toThrow('at least 16');
  });

  test('stops serve from starting when it is missing', async () => {
    const outcome = await brepfarm(['serve', '--host', '0.0.0.0', '--port', '0'], {
      settings: farm.settings,
      env: { BREPFARM_TOKEN: '' },
    });
    expect(outcome).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('BREPFARM_TOKEN must be set'),
    });
  });

  test('is demanded by serve, which listens on loopback and ends cleanly', async () => {
    const program = new Program(['serve', '--port', '0', '--workers', '0', '--json'], {
      settings: farm.settings,
      env: { BREPFARM_TOKEN: TOKEN },
    });
    try {
      const { url } = await until('it listens', () => JSON.parse(program.stdout));
      expect((await fetch(`${url}/api/runs`)).status).toBe(401);
      expect((await fetch(`${url}/api/runs`, { headers: { authorization: `Bearer ${TOKEN}` } })).status).toBe(200);
      const second = await brepfarm(['serve', '--port', new URL(url).port], { settings: farm.settings });
      expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('of 127.0.0.1: it is in use') });
    } finally {
      expect(await program.end('SIGTERM')).toMatchObject({ status: 0, stderr: '' });
    }
    await until('its kernels have gone', () => program.family().length === 0);
  });

  test('guards every route but the health check and signing in', async () => {
    const server = await serve({ token: TOKEN });
    await server.ready();
    const open = [];
    for (const [path, methods] of Object.entries({ ...server.swagger().paths, '/openapi.json': { get: {} } })) {
      for (const method of Object.keys(methods)) {
        const request = {
          method: method as 'get',
          url: path.replace('{id}', '1234'),
          headers: { authorization: `Bearer ${TOKEN}x` },
        };
        if ((await server.inject(request)).statusCode !== 401) open.push(path);
      }
    }
    expect(open.sort()).toEqual(['/api/session', '/healthz']);
  });

  test('is traded for a cookie that does not hold it', async () => {
    const server = await serve({ token: TOKEN });
    const signIn = (token: string) => server.inject({ method: 'POST', url: '/api/session', payload: { token } });
    expect(await signIn('wrong')).toMatchObject({ statusCode: 403, cookies: [] });
    const [{ name, value, ...attributes }] = (await signIn(TOKEN)).cookies;
    expect(attributes).toMatchObject({ httpOnly: true, sameSite: 'Strict' });
    expect(value).not.toContain(TOKEN);
    const list = (cookie: string, headers = {}) =>
      server.inject({ url: '/api/runs', cookies: { [name]: cookie }, headers });
    expect((await list(value, { host: 'farm.example:8080' })).statusCode).toBe(200);
    expect((await list(`${value}x`)).statusCode).toBe(401);
    expect((await list(value, { origin: 'http://other.example' })).statusCode).toBe(403);
  });

  test('gives a session that ends when its holder signs out, or after twelve hours', async () => {
    const server = await serve({ token: TOKEN });
    const signIn = async () => {
      const [{ name, value }] = (
        await server.inject({ method: 'POST', url: '/api/session', payload: { token: TOKEN } })
      ).cookies;
      return { url: '/api/session', cookies: { [name]: value } };
    };
    const [first, second] = [await signIn(), await signIn()];
    expect((await server.inject({ ...first, method: 'DELETE' })).cookies).toMatchObject([{ value: '', maxAge: 0 }]);
    expect((await server.inject(first)).statusCode).toBe(401);
    expect((await server.inject(second)).json()).toEqual({ signedIn: true });
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 12 * 3_600_000);
    expect((await server.inject(second).finally(() => later.mockRestore())).statusCode).toBe(401);
  });
});

describe('another web site', () => {
  test.each([
    ['Host', { host: 'other.example' }],
    ['Host', { host: 'localhost.other.example:7420' }],
    ['Origin', { origin: 'http://other.example' }],
    ['Origin', { origin: 'http://localhost:3000' }],
    ['Origin', { origin: 'null' }],
    ['Sec-Fetch-Site', { 'sec-fetch-site': 'cross-site' }],
    ['Sec-Fetch-Site', { 'sec-fetch-site': 'same-site' }],
  ])('is told by its %s in %j, and can neither read nor start anything', async (field, headers) => {
    const server = await serve();
    const before = await countRuns();
    for (const request of [{ url: '/api/runs', headers }, sweep({ count: 1 }, headers)]) {
      const response = await server.inject(request);
      expect([response.statusCode, response.json().error.field]).toEqual([403, field]);
    }
    expect(await countRuns()).toBe(before);
  });

  test('cannot post a form, or frame a page, but may link to one', async () => {
    const server = await serve();
    const form = await server.inject({
      method: 'POST',
      url: '/api/runs',
      payload: '{}',
      headers: { 'content-type': 'text/plain' },
    });
    expect(form.statusCode).toBe(415);
    const page = await server.inject({ url: '/cases/1234', headers: { 'sec-fetch-site': 'cross-site' } });
    expect(page.statusCode).toBe(200);
    expect(page.headers['content-security-policy']).toMatch(/default-src 'self';.*frame-ancestors 'none'/);
  });

  test.each(['localhost:7420', '127.0.0.1:7420', '[::1]:7420'])('is not the pages at %s', async (host) => {
    const headers = { host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' };
    expect((await (await serve()).inject({ url: '/api/runs', headers })).statusCode).toBe(200);
  });
});

describe('what can run code or read files', () => {
  const marker = () => join(farm.settings.home, 'marker');

  test('is refused by every route that takes a kernel', async () => {
    const server = await serve({ allow: ['exec:touch', 'jscad@*'] });
    const id = await saveCase(farm.database, cube('cube'));
    for (const kernel of [`exec:touch ${marker()}`, 'native@HEAD', 'manifold@2.5.1']) {
      const requests = [
        sweep({ kernels: ['native', kernel], count: 1 }),
        { method: 'POST' as const, url: `/api/cases/${id}/minimize`, payload: { kernel } },
        ...['answer', 'result.obj', 'script'].map((route) => ({ url: `/api/cases/${id}/${route}`, query: { kernel } })),
      ];
      for (const request of requests) {
        expect((await server.inject(request)).json().error, request.url).toMatchObject({
          code: 'forbidden',
          field: expect.stringMatching(/^kernel/),
        });
      }
    }
    expect(existsSync(marker())).toBe(false);
  });

  test('runs once the operator has allowed it', async () => {
    const kernel = `exec:touch ${marker()}`;
    const id = await saveCase(farm.database, cube('cube'));
    const response = await (
      await serve({ allow: [kernel] })
    ).inject({ url: `/api/cases/${id}/answer`, query: { kernel } });
    expect(response.json().outcome.verdict).toBe('crash');
    expect(existsSync(marker())).toBe(true);
  });

  test('includes a case that names a file, whether posted or stored', async () => {
    const path = join(farm.settings.home, 'part.off');
    writeFileSync(path, 'OFF\n0 0 0\n');
    const subject = {
      name: 'part',
      model: { type: 'union' as const, of: [cube('').model, { type: 'file' as const, path }] },
    };
    const server = await serve({ allow: ['exec:*'] });
    expect((await server.inject(sweep({ cases: [cube('fine'), subject] }))).json().error).toMatchObject({
      code: 'forbidden',
      field: 'cases.1',
    });
    expect((await server.inject(`/api/cases/${await saveCase(farm.database, subject)}/inputs`)).statusCode).toBe(403);
  });

  test('includes any file outside the assets', async () => {
    const server = await serve();
    for (const url of ['/assets/..%2Findex.html', '/assets/%2e%2e%2f..%2f..%2f..%2fpackage.json']) {
      expect((await server.inject(url)).json().error).toMatchObject({ code: 'invalid_request', field: 'name' });
    }
  });
});

describe('limits', () => {
  test('refuse a body that is too large, or nested too deeply', async () => {
    const server = await serve();
    expect((await server.inject(sweep({ label: 'x'.repeat(LIMITS.bodyBytes) }))).json().error).toMatchObject({
      code: 'too_large',
      field: 'body',
    });
    const payload = `{"cases":[${'['.repeat(500_000)}${']'.repeat(500_000)}]}`;
    const deep = await server.inject({
      method: 'POST',
      url: '/api/runs',
      payload,
      headers: { 'content-type': 'application/json' },
    });
    expect(deep.json().error).toMatchObject({ code: 'invalid_request', field: 'cases.0' });
  });

  test.each([
    ['cases', 10_000, cube('cube')],
    ['tolerances', 32, 0],
    ['kernels', 16, 'native'],
  ])('refuse a sweep with more %s than %i', async (field, most, entry) => {
    const response = await (await serve()).inject(sweep({ [field]: Array(most + 1).fill(entry) }));
    expect(response.json().error).toMatchObject({ field, message: expect.stringContaining(`must be at most ${most}`) });
  });

  test('drop a request that does not arrive in time', async () => {
    const server = await serve();
    expect(server.server.requestTimeout).toBe(60_000);
    server.server.requestTimeout = server.server.headersTimeout = 50;
    await server.ready();
    // Not through Fastify, which would also warm a kernel up.
    await once(server.server.listen(0, '127.0.0.1'), 'listening');
    const socket = connect((server.server.address() as AddressInfo).port, '127.0.0.1');
    socket.write('POST /api/runs HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n');
    socket.write('Content-Length: 9\r\n\r\n{');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 408/);
    server.server.close();
  });

  test('turn away a 33rd drawing', async () => {
    const studio = new Studio();
    const asked = Array.from({ length: 33 }, () => studio.ask('warmUp').catch((error) => error.code));
    await studio.close();
    expect((await Promise.all(asked)).indexOf('too_many_requests')).toBe(32);
  });

  test('minimise one case at a time, for at most 120 s', async () => {
    const server = await serve();
    const url = `/api/cases/${await saveCase(farm.database, cube('cube'))}/minimize`;
    const minimize = async (seconds: number) =>
      (await server.inject({ method: 'POST', url, payload: { kernel: 'native', seconds } })).json().error;
    expect(await minimize(121)).toMatchObject({ code: 'invalid_request', field: 'seconds' });
    const refusal = await Promise.race([minimize(120), minimize(120)]);
    expect(refusal).toMatchObject({ code: 'conflict', message: expect.stringContaining('Another case') });
  });

  test('hold every POST, the CSV, the report and the script to the lower rate', async () => {
    const server = await serve();
    await server.ready();
    const heavy = Object.entries(server.swagger().paths).flatMap(([path, methods]) =>
      Object.keys(methods)
        .filter((method) => method === 'post' || /csv|report|script/.test(path))
        .map((method) => ({ method: method as 'get', url: `${path.replace('{id}', 'none')}?unknown` })),
    );
    expect(heavy.length).toBeGreaterThan(8);
    for (const request of heavy) {
      for (let count = 0; count < LIMITS.actions; count++) await server.inject(request);
      expect((await server.inject(request)).statusCode, request.url).toBe(429);
    }
  });

  test('hold each client to a rate, and to a lower one for guessing the token', async () => {
    const server = await serve({ token: TOKEN });
    const guess = (remoteAddress = '127.0.0.1') =>
      server.inject({ method: 'POST', url: '/api/session', payload: { token: 'guess' }, remoteAddress });
    for (let count = 0; count < LIMITS.actions; count++) expect((await guess()).statusCode).toBe(403);
    expect(await guess()).toMatchObject({
      statusCode: 429,
      headers: { 'retry-after': expect.stringMatching(/^\d+$/) },
    });
    expect((await guess('127.0.0.2')).statusCode).toBe(403);

    const requests = Array.from({ length: LIMITS.requests + 1 }, () =>
      server.inject({ url: '/api/runs', remoteAddress: '127.0.0.3' }),
    );
    expect((await Promise.all(requests)).filter(({ statusCode }) => statusCode === 429)).toHaveLength(1);
  });
});

test('an outage is a 503 that keeps its cause for the log', async () => {
  const lost = Object.assign(new Error('connect ECONNREFUSED inner-host'), { code: 'ECONNREFUSED' });
  const database = Object.assign(Object.create(farm.database), {
    query: () => Promise.reject(lost),
    promptQuery: () => Promise.reject(lost),
  });
  const log: string[] = [];
  api = await buildServer({ ...farm, database }, { allow: [], log: (line) => log.push(line) });
  for (const url of ['/healthz', '/api/runs']) {
    const response = await api.inject(url);
    expect([response.statusCode, response.body.includes('inner-host')]).toEqual([503, false]);
  }
  expect(log.join()).toContain('inner-host');
});
