import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{kernel,corpus,jobs,apps,docs,dashboards,prisma}/**/*.test.ts'],
    // The farm's tests spend much of their time waiting, so more files than cores can run at once.
    maxWorkers: 3,
    // Limits only catch hangs: no test asserts on speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
