import type { AddressInfo } from 'node:net';
import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { describeError, errorCode, UsageError } from '../../../jobs/errors.js';
import { withFarm } from '../../../jobs/farm.js';
import { readAllowRules } from '../../../jobs/kernels/allow.js';
import { quietLog } from '../../../jobs/log.js';
import { LocalWorkers } from '../../../jobs/queue/local-workers.js';
import { Scheduler } from '../../../jobs/queue/schedule-worker.js';
import { buildServer } from '../../server/app.js';
import { tokenFor } from '../../server/guards.js';
import { allowOption, integerFrom, jsonOption, workersOption } from '../options.js';
import { counted, note, print, printJson } from '../output.js';

interface Options {
  port: number;
  host: string;
  workers?: number;
  allow?: string[];
  json?: boolean;
}

export function define(command: Command): void {
  command
    .option('-p, --port <port>', 'the port to listen on; 0 takes any free one', integerFrom(0, 65_535), 7420)
    .option('--host <address>', 'the address to listen on; any but loopback needs BREPFARM_TOKEN', '127.0.0.1')
    .addOption(workersOption())
    .addOption(allowOption())
    .addOption(jsonOption())
    .action(run);
}

const signalled = () =>
  new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve());
  });

function urlOf({ address, family, port }: AddressInfo): string {
  const host = ['127.0.0.1', '0.0.0.0', '::'].includes(address)
    ? 'localhost'
    : family === 'IPv6'
      ? `[${address}]`
      : address;
  return `http://${host}:${port}`;
}

function run({ port, host, workers: count = availableParallelism(), allow: flags, json }: Options): Promise<void> {
  const token = tokenFor(host, process.env.BREPFARM_TOKEN);
  // Workers and kernels inherit the environment, and have no use for the token.
  delete process.env.BREPFARM_TOKEN;
  const allow = readAllowRules(flags);
  const log = quietLog(note);
  return withFarm(async (farm) => {
    const server = await buildServer(farm, { token, allow, log });
    await server.listen({ port, host }).catch((error: unknown) => {
      const why = errorCode(error) === 'EADDRINUSE' ? 'it is in use; choose another with --port' : describeError(error);
      throw new UsageError(`cannot listen on port ${port} of ${host}: ${why}`);
    });
    const ended = signalled();
    const workers = new LocalWorkers(farm.settings, { count, allow, log });
    const scheduler = count > 0 ? new Scheduler(farm, { allow, log }) : undefined;
    const url = urlOf(server.server.address() as AddressInfo);
    await (json
      ? printJson({ url })
      : print(`brepfarm is at ${url}, with ${counted(count, 'local worker')}. Ctrl-C stops it.`));
    await ended;
    await Promise.all([server.close(), workers.stop(), scheduler?.close()]);
  });
}
