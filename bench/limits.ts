// Passes each limit on input, through the real command and the real server with their heaps capped, and times the refusal.
// Argument: a pattern, to run only the trials whose names match it. It needs Linux, and exits 1 if one is not refused.
import { withFarm } from '../jobs/farm.js';
import { onNewFarm } from './farm/sweeps.js';
import { HEAP_MB, type Attempt, type Trial } from './limits/attempt.js';
import { commandTrials } from './limits/commands.js';
import { requestTrials, TrialServer } from './limits/requests.js';

const wanted = new RegExp(process.argv[2] ?? '', 'i');

function printRow(name: string, figures: string[], message: string): void {
  console.log(`${name.padEnd(33)}${figures.map((figure) => figure.padStart(9)).join('')}  ${message.slice(0, 110)}`);
}

async function runTrials(trials: Trial[]): Promise<(Attempt & { name: string })[]> {
  const attempts = [];
  printRow('limit', ['seconds', 'of CPU', 'peak MB'], 'message');
  for (const { name, run } of trials.filter((trial) => wanted.test(trial.name))) {
    const attempt = await run();
    const { refused, seconds, cpuSeconds, peakMb, message } = attempt;
    const figures = [seconds.toFixed(2), cpuSeconds.toFixed(2), peakMb.toFixed(0)];
    printRow(name, figures, refused ? message : `NOT REFUSED: ${message}`);
    attempts.push({ ...attempt, name });
  }
  return attempts;
}

// The farm is held open, so that no command's time includes starting its database.
const attempts = await onNewFarm((settings) =>
  withFarm(async () => {
    const server = new TrialServer(settings);
    return runTrials([...commandTrials(settings), ...requestTrials(server)]).finally(() => server.stop());
  }, settings),
);

const refusals = attempts.filter(({ refused }) => refused);
console.log(`\n${refusals.length} of ${attempts.length} were refused, with a heap of ${HEAP_MB} MB.`);
if (refusals.length > 0) {
  const [slowest] = refusals.toSorted((a, b) => b.seconds - a.seconds);
  const [largest] = refusals.toSorted((a, b) => b.peakMb - a.peakMb);
  console.log(`The slowest took ${slowest.seconds.toFixed(2)} s (${slowest.name}).`);
  console.log(`The largest held ${largest.peakMb.toFixed(0)} MB in all (${largest.name}).`);
}
if (refusals.length === 0 || refusals.length < attempts.length) process.exitCode = 1;
