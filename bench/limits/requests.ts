// Requests that pass a limit, all sent to one process of the real server.
import type { Settings } from '../../jobs/settings.js';
import { Program } from '../../jobs/testing/processes.js';
import { until } from '../../jobs/testing/wait.js';
import { pause } from '../../jobs/time.js';
import { usageOf } from '../farm/census.js';
import { HEAP_FLAG, type Attempt, type Trial } from './attempt.js';
import { BOX, excesses, solid } from './cases.js';

interface Call {
  path: string;
  /** With one, it is a POST. */
  body?: string;
  /** How often it is sent before the time that counts. */
  earlier?: number;
}

/** As the manual states them: the server is tried from outside. */
const LIMITS = { bodyBytes: 4 * 1024 * 1024, requests: 3000, actions: 60 };

/** The server's own warming up is not to be charged to a request. */
const SETTLE_MS = 3000;

export class TrialServer {
  private started?: Promise<{ program: Program; url: string }>;

  constructor(private readonly settings: Settings) {}

  async attempt({ path, body, earlier = 0 }: Call, says: RegExp): Promise<Attempt> {
    const { program, url } = await (this.started ??= this.start());
    const request = body === undefined ? {} : { method: 'POST', body, headers: { 'content-type': 'application/json' } };
    const send = () =>
      fetch(url + path, request)
        .then(async (response) => ({ status: response.status, text: await response.text() }))
        .catch((error: unknown) => ({ status: 0, text: String(error) }));
    for (let count = 0; count < earlier; count++) await send();
    const usage = () => usageOf(program.child.pid ?? NaN);
    const [before, start] = [usage(), performance.now()];
    const { status, text } = await send();
    const [seconds, { cpuSeconds, peakMb }] = [(performance.now() - start) / 1000, usage()];
    const isRefusal = status >= 400 && status < 500;
    const message = `${status} ${isRefusal ? JSON.parse(text).error.message : text}`;
    const refused = isRefusal && says.test(message);
    return { refused, message, seconds, cpuSeconds: cpuSeconds - before.cpuSeconds, peakMb };
  }

  async stop(): Promise<void> {
    await (await this.started)?.program.end('SIGTERM');
  }

  private async start(): Promise<{ program: Program; url: string }> {
    const env = { NODE_OPTIONS: HEAP_FLAG, BREPFARM_TOKEN: '' };
    const program = new Program(['serve', '--port', '0', '--workers', '0', '--json'], { settings: this.settings, env });
    const { url } = await until('the server listens', () => JSON.parse(program.stdout) as { url: string });
    await pause(SETTLE_MS);
    return { program, url };
  }
}

/** The rates come last, since they shut this client out. */
export function requestTrials(server: TrialServer): Trial[] {
  const trial = (name: string, says: RegExp, call: () => Call): Trial => ({
    name: `API: ${name}`,
    run: () => server.attempt(call(), says),
  });
  const sweep = (body: string): Call => ({ path: '/api/runs', body });
  const many = (count: number, entry: string) => `[${Array(count).fill(entry).join()}]`;
  const posted = excesses.filter(({ text }) => text().length < LIMITS.bodyBytes);
  return [
    trial('body', /^413/, () => sweep(`{"label":"${'x'.repeat(LIMITS.bodyBytes)}"}`)),
    ...posted.map(({ limit, says, text }) => trial(limit, says, () => sweep(`{"cases":[${text(LIMITS.bodyBytes)}]}`))),
    trial('generated cases', /count/, () => sweep('{"count":10000001}')),
    trial('posted cases', /cases/, () => sweep(`{"cases":${many(10_001, solid(BOX))}}`)),
    trial('tolerances', /tolerances/, () => sweep(`{"tolerances":${many(33, '0')}}`)),
    trial('kernels', /kernels/, () => sweep(`{"kernels":${many(17, '"native"')}}`)),
    trial('kernels, in 4 MiB', /kernels/, () => sweep(`{"kernels":${many(LIMITS.bodyBytes / 2 - 20, '0')}}`)),
    trial('4 MiB of bad entries', /tags/, () =>
      sweep(`{"cases":[{"name":"a","model":${BOX},"tags":${many(LIMITS.bodyBytes / 2 - 100, '0')}}]}`),
    ),
    trial('timeout', /timeout/, () => sweep('{"timeout":3601}')),
    trial('length of a page', /limit/, () => ({ path: '/api/runs?limit=501' })),
    trial('rate of actions', /^429 More than 60 /, () => ({ ...sweep('{"count":0}'), earlier: LIMITS.actions })),
    trial('rate of requests', /^429 More than 3000 /, () => ({ path: '/api/nothing', earlier: LIMITS.requests })),
  ];
}
