// The process that conducts one night, since judging would block a worker's event loop. Its argument holds its options.
import { describeError } from '../../errors.js';
import { withFarm } from '../../farm.js';
import { quietLog } from '../../log.js';
import { conductNight, type ConductOptions } from './conduct.js';

const { night, ...options } = JSON.parse(process.argv[2]) as Omit<ConductOptions, 'log'> & { night: number };
const log = quietLog((line) => process.stderr.write(`${line}\n`));

try {
  await withFarm((farm) => conductNight(farm, night, { ...options, log }));
  process.exit(0);
} catch (error) {
  log(describeError(error));
  process.exit(3);
}
