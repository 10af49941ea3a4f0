import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  logLevel: 'warn',
  build: {
    outDir: '../../dist/apps/web',
    emptyOutDir: true,
    // The content security policy allows no data: fonts.
    assetsInlineLimit: 0,
    // three.js is one module of about this size, and only the case page loads it.
    chunkSizeWarningLimit: 700,
    reportCompressedSize: false,
    license: { fileName: 'licenses.md' },
  },
});
