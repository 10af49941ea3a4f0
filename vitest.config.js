import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The fault suites mostly wait, and for minutes, so the other files run beside them and not before them. */
class FaultsFirst extends BaseSequencer {
  async sort(files) {
    const waits = (file) => Number(/faults-\w+\.test\.ts$/.test(file.moduleId));
    return (await super.sort(files)).sort((a, b) => waits(b) - waits(a));
  }
}

export default defineConfig({
  test: {
    include: ['{kernel,corpus,jobs,apps,docs,dashboards,prisma}/**/*.test.ts'],
    // The farm's tests spend much of their time waiting, so more files than cores can run at once.
    maxWorkers: 3,
    sequence: { sequencer: FaultsFirst },
    // Limits only catch hangs: no test asserts on speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
