import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { packageRoot } from './paths.js';
import { temporaryFolder } from './testing/farm.js';
import { brepfarm } from './testing/processes.js';
import { haveTools } from './testing/servers.js';

const text = readFileSync(join(packageRoot, 'docker-compose.yml'), 'utf8');
const services = new Map(
  text
    .split(/^services:$/m)[1]
    .split(/^volumes:$/m)[0]
    .split(/^ {2}(?=\w)/m)
    .slice(1)
    .map((block) => [block.split(':')[0], block]),
);
const secrets = [...text.matchAll(/\$\{(\w*(?:PASSWORD|TOKEN))([^}]*)\}/g)];

test('Redis and Postgres have volumes and are not published, and the farm has health checks', () => {
  for (const name of ['postgres', 'redis']) {
    expect(services.get(name)).toContain('volumes:');
    expect(services.get(name)).not.toMatch(/ports:|network_mode/);
  }
  for (const name of ['postgres', 'redis', 'worker', 'server']) expect(services.get(name)).toContain('healthcheck:');
});

test('no secret has a default', () => {
  expect(secrets.length).toBeGreaterThan(2);
  expect(secrets.filter(([, , rest]) => !rest.startsWith(':?'))).toEqual([]);
  expect(text).not.toMatch(/(PASSWORD|TOKEN): (?!\$\{)/);
});

test.each(['worker', 'server'])('the %s is started with options that the program has', async (name) => {
  const [command, ...words] = /command: \[(.*)\]/.exec(services.get(name)!)![1].split(', ');
  const { stdout } = await brepfarm(['help', command]);
  for (const option of words.filter((word) => word.startsWith('--'))) expect(stdout).toContain(`${option} `);
});

describe.runIf(haveTools('the compose file', 'docker-compose'))('docker-compose', () => {
  const folder = temporaryFolder();
  const noVariables = join(folder, 'empty.env');
  writeFileSync(noVariables, '');
  afterAll(() => rmSync(folder, { recursive: true }));

  const config = (variables: object) =>
    spawnSync('docker-compose', ['--env-file', noVariables, 'config', '--services'], {
      cwd: packageRoot,
      env: { PATH: process.env.PATH, ...variables },
      encoding: 'utf8',
    });

  test('accepts the file with its secrets, and refuses it without', () => {
    const accepted = config(Object.fromEntries(secrets.map(([, name]) => [name, 'a-long-enough-secret'])));
    expect(accepted.stdout.trim().split('\n').sort(), accepted.stderr).toEqual([...services.keys()].sort());
    expect(config({}).stderr).toContain('in .env');
  });
});
