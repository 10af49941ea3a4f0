// A worker process that a sweep or the server starts for itself. Its one argument holds its options as JSON.
import { describeError } from '../../jobs/errors.js';
import { withFarm } from '../../jobs/farm.js';
import { quietLog } from '../../jobs/log.js';
import { WorkerNode, type WorkerOptions } from '../../jobs/queue/worker/index.js';
import { runUntilSignalled } from '../../jobs/queue/worker/signals.js';

const options = JSON.parse(process.argv[2]) as Omit<WorkerOptions, 'log'>;
// Its parent may have been killed, and it must still leave in good order.
process.stderr.on('error', () => undefined);
const log = quietLog((line) => process.stderr.write(`${line}\n`));

try {
  await withFarm((farm) => runUntilSignalled(new WorkerNode(farm, { ...options, log })));
  process.exit(0);
} catch (error) {
  log(describeError(error));
  process.exit(3);
}
