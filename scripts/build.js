// Builds the Prisma client, the program and the pages into dist/. It does nothing when the sources have not changed,
// since npm runs it for `npm ci`, `npm test`, `npm pack` and `npx brepfarm` alike.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'dist/.sources';
const FOLDERS = ['kernel', 'corpus', 'jobs', 'apps', 'bench', 'prisma', 'scripts'];
const NOT_BUILT = /\.test\.ts$|^jobs\/store\/generated\//;

function hashSources() {
  const entries = FOLDERS.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true }),
  );
  const files = entries.filter((entry) => entry.isFile()).map((entry) => `${entry.parentPath}/${entry.name}`);
  const hash = createHash('sha256');
  for (const file of [...files.sort(), 'package.json', 'tsconfig.json']) {
    if (!NOT_BUILT.test(file)) hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

/** Standard output is left to the command that is being built for. */
function run(tool, args, environment = {}) {
  execFileSync(`node_modules/.bin/${tool}`, args, { stdio: ['ignore', 2, 2], env: { ...process.env, ...environment } });
}

const sources = hashSources();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== sources || !existsSync('jobs/store/generated')) {
  rmSync('dist', { recursive: true, force: true });
  // Generating needs no schema engine, but Prisma would download one unless it is shown a file.
  run('prisma', ['generate', '--no-hints'], { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' });
  run('tsc', ['--noCheck']);
  run('vite', ['build', '--config', 'apps/web/vite.config.js']);
  chmodSync('dist/apps/cli/main.js', 0o755);
  writeFileSync(STAMP, sources);
}
