// Saves a small database of this version, which every later version must open. Run it once for each release that adds a
// migration, after `npm run build`. It needs Postgres's own programs: initdb, postgres and pg_dump.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { builtPath, packageRoot } from '../dist/jobs/paths.js';
import { findTool, TestServer } from '../dist/jobs/testing/servers.js';

const { version } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
const fixture = join(packageRoot, 'jobs/store/testing', `database-${version}`);
const home = mkdtempSync(join(tmpdir(), 'brepfarm-fixture-'));
const server = await TestServer.postgres();
const url = `postgres://farm@127.0.0.1:${server.port}/postgres`;

function brepfarm(args, input) {
  const env = { ...process.env, BREPFARM_HOME: home, DATABASE_URL: url, REDIS_URL: '' };
  try {
    return execFileSync(process.execPath, [builtPath('apps/cli/main.js'), ...args], { env, input, encoding: 'utf8' });
  } catch (error) {
    if (error.status !== 1) throw error;
    return error.stdout;
  }
}

try {
  // Manifold leaves a sheet between cubes that only touch, which gives the fixture a failure and its answer.
  const cube = (y) => ({ type: 'box', min: [0, y, 0], max: [1, y + 1, 1] });
  const touching = JSON.stringify({ name: 'touching', model: { type: 'intersection', of: [cube(0), cube(1)] } });
  brepfarm(['sweep', '-', 'rotated-cubes', '--count', '3', '--kernel', 'native', '--kernel', 'manifold'], touching);
  brepfarm(['schedule', 'add', 'yearly', 'contacts', '--cron', '0 0 1 1 *']);
  writeFileSync(`${fixture}.jsonl`, brepfarm(['results', '1', '--json']));

  const options = ['--inserts', '--no-owner', '--no-privileges', '--no-comments', '--exclude-table-data=workers'];
  const dump = execFileSync(findTool('pg_dump'), [...options, '--exclude-schema=bullmq', url], { encoding: 'utf8' });
  // psql's own commands and the dump's headings go; so does the name of the machine that did the work.
  const sql = dump.replace(/^(\\\w+ .*|--.*)\n/gm, '').replace(/\n{3,}/g, '\n\n');
  writeFileSync(`${fixture}.sql`, sql.replace(/'[^' ]+-\d+-[0-9a-f]{6}'/g, "'worker'").trimStart());
  console.log(`Wrote ${fixture}.sql and ${fixture}.jsonl`);
} finally {
  await server.remove();
  rmSync(home, { recursive: true });
}
