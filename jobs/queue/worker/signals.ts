import type { WorkerNode } from './index.js';

/** Returns when a signal has ended the worker. SIGTERM drains it; SIGINT, SIGHUP or a second SIGTERM stops it at once. */
export function runUntilSignalled(worker: WorkerNode): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => void worker.stop().then(resolve);
    process.on('SIGINT', stop).on('SIGHUP', stop);
    process.once('SIGTERM', () => {
      process.on('SIGTERM', stop);
      void worker.drain().then(resolve);
    });
  });
}
