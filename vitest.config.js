import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{kernel,corpus,jobs,apps,docs,dashboards,prisma}/**/*.test.ts'],
    // Limits only catch hangs: no test asserts on speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
