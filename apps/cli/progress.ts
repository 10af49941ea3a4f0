import type { Run } from '../../jobs/store/runs.js';
import { duration, whole } from './output.js';

/** The rate is taken over about this long. */
const RATE_WINDOW_MS = 30_000;
const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 5000;

/** Shows a run's progress on standard error: in one line on a terminal, and else in a new line now and then. */
export class Progress {
  private readonly samples: { at: number; done: number }[] = [];
  private shownAt = Date.now();

  update({ id, done, cases, kernels }: Run): void {
    const now = Date.now();
    // The time before the first result is start-up, which says nothing of the rate.
    if (this.samples.length === 1 && this.samples[0].done === done) this.samples.length = 0;
    this.samples.push({ at: now, done });
    while (now - this.samples[0].at > RATE_WINDOW_MS) this.samples.shift();
    const { isTTY, columns } = process.stderr;
    if (now - this.shownAt < (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.shownAt = now;
    const rate = (1000 * (done - this.samples[0].done)) / (now - this.samples[0].at);
    const parts = [`run ${id}: ${whole(done)} of ${whole(cases)} cases (${Math.floor((100 * done) / cases)}%)`];
    const results = rate * kernels.length;
    if (rate > 0)
      parts.push(
        `${results < 10 ? results.toPrecision(2) : whole(results)} results/s`,
        `${duration((cases - done) / rate)} left`,
      );
    const line = parts.join(', ');
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, (columns || 80) - 1)}` : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
