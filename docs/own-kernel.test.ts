import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { pairCase } from '../jobs/analysis/testing/kernels.js';
import { packageRoot } from '../jobs/paths.js';
import { temporaryFolder } from '../jobs/testing/farm.js';
import { brepfarm } from '../jobs/testing/processes.js';

test("the guide's program is a kernel", async () => {
  const cwd = temporaryFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const [, program] = /^```js\n(.*?)^```/ms.exec(readFileSync(join(packageRoot, 'docs/own-kernel.md'), 'utf8'));
  writeFileSync(join(cwd, 'kernel.mjs'), program);
  symlinkSync(join(packageRoot, 'node_modules'), join(cwd, 'node_modules'));
  const input = JSON.stringify([
    pairCase('moved', 1, [{ translate: [0.5, 0, 0] }]),
    pairCase('scaled', 1, [{ scale: 2 }]),
  ]);
  const { stdout } = await brepfarm(['check', '-', '--kernel', 'exec:node kernel.mjs', '--json'], { cwd, input });
  const lines = stdout.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).verdict)).toEqual(['pass', 'unsupported']);
});
