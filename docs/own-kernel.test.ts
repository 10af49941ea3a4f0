import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { examineAdapter } from '../jobs/analysis/protocol.js';
import { readProjects } from '../jobs/kernels/config.js';
import { resolveKernel } from '../jobs/kernels/resolve.js';
import { createRepository } from '../jobs/kernels/versions/testing/repository.js';
import { builtPath, packageRoot } from '../jobs/paths.js';
import { temporaryFolder } from '../jobs/testing/farm.js';
import { haveTools, isAtHand } from '../jobs/testing/servers.js';

const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

const guide = readFileSync(join(packageRoot, 'docs/own-kernel.md'), 'utf8');
const blocks = [...guide.matchAll(/^```(\w+)\n(.*?)^```/gms)];
const blockOf = (language: string, words = '') =>
  blocks.find(([, kind, code]) => kind === language && code.includes(words))[2];

function saved(name: string, text: string): string {
  writeFileSync(join(folder, name), text, { mode: 0o755 });
  return join(folder, name);
}

const python = process.env.PYTHON ?? 'python3';
const missing =
  spawnSync(python, ['-c', 'import OCC']).status === 0 ? [] : ['pythonocc-core, in the Python of $PYTHON'];

test.runIf(isAtHand("the guide's adapter", missing))(
  "the guide's adapter has at most 60 lines, and is right",
  async () => {
    expect(blockOf('python').trimEnd().split('\n').length).toBeLessThanOrEqual(60);
    const kernel = await resolveKernel(
      `exec:env -u PYTHONUNBUFFERED ${python} ${saved('adapter.py', blockOf('python'))}`,
    );
    const findings = [];
    for await (const finding of examineAdapter(kernel, kernel.launch, {})) findings.push(finding);
    expect(findings).toMatchObject([
      {
        state: 'ok',
        detail: expect.stringMatching(/a box.*a union, an intersection, a difference.*a cylinder, a sphere$/),
      },
      { state: 'ok', detail: expect.stringMatching(/^unsupported/) },
    ]);
  },
);

test("the guide's brepfarm.json is read", () => {
  expect(readProjects({ BREPFARM_CONFIG: saved('brepfarm.json', blockOf('json', 'kernels')) })).toMatchObject([
    { name: 'mine' },
  ]);
});

test.runIf(haveTools('the workflow', 'actionlint'))('the check for pull requests passes actionlint', () => {
  expect(spawnSync('actionlint', [saved('workflow.yml', blockOf('yaml'))], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: '',
  });
});

test.runIf(haveTools('the recipe for git bisect', 'make'))(
  'git bisect finds the bad commit, and blames none for a mistyped file',
  () => {
    const repository = createRepository(join(folder, 'repository'));
    const kernel = (status: string) => `#!/bin/sh\nwhile read -r _; do echo '{"status":"${status}"}'; done\n`;
    const commits = ['ok', 'ok', 'refused', 'refused'].map((status, at) =>
      repository.commit(`Change ${at}`, {
        source: kernel(status),
        Makefile: 'adapter: FORCE\n\tinstall source adapter\nFORCE:\n',
      }),
    );
    mkdirSync(join(folder, 'bin'));
    saved('bin/brepfarm', `#!/bin/sh\nexec '${process.execPath}' '${builtPath('apps/cli/main.js')}' "$@"\n`);
    const bisect = () => {
      repository.git('bisect', 'start', commits[3], commits[0]);
      const env = { ...process.env, PATH: `${join(folder, 'bin')}:${process.env.PATH}` };
      return spawnSync('sh', ['-c', blockOf('sh', 'git bisect run')], {
        cwd: repository.folder,
        env,
        encoding: 'utf8',
      });
    };
    expect(bisect()).toMatchObject({
      stdout: expect.not.stringContaining('first bad'),
      stderr: expect.stringContaining('no such file'),
    });

    const cube = { type: 'box', min: [0, 0, 0], max: [1, 1, 1] };
    saved('repository/small.json', JSON.stringify({ name: 'empty', model: { type: 'difference', of: [cube, cube] } }));
    expect(bisect().stdout).toContain(`${commits[2]} is the first bad commit`);
  },
);
