import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readMeshAsPolyhedron } from '../inputs/meshes.js';
import { resolveKernel } from '../kernels/resolve.js';
import { temporaryFolder } from '../testing/farm.js';
import { puppetName } from '../testing/kernels.js';
import { brepfarm } from '../testing/processes.js';
import { examineAdapter } from './protocol.js';
import { pairCase } from './testing/kernels.js';

describe('doctor says what is off', () => {
  const puppet = puppetName().slice('exec:exec '.length);

  test.each([
    ['holds its answers back', `${puppet} | sort`, /^failed .*flush after each line/m],
    ['answers once', `read -r _; echo '{"status":"unsupported"}'`, /^failed .*must go on reading/m],
    ['chatters', `echo loading; ${puppet}`, /^failed .*"loading".*standard error for all else/m],
    [
      'is inside out',
      String.raw`${puppet} | sed -uE ':a; s/("triangles".*\[)(.),(.),(.)\]/\1\3, \2,\4]/; ta'`,
      /^failed a unit cube.*counter-clockwise/m,
    ],
    ['ignores transforms', puppet, /^failed a translation: wrong.*^failed a mirror/ms],
    ['misspells a key', `${puppet} | sed -u s/tolerance/tolerence/`, /^warning .*"tolerence".*"tolerance"/m],
    [
      'misspells a shape',
      `while read -r _; do echo '{"ask":"plain","shapes":["boks"]}'; done`,
      /^failed .*"boks".*"box"/m,
    ],
    ['supports nothing', `while read -r _; do echo '{"status":"unsupported"}'; done`, /^failed it supports none/m],
  ])('with a program that %s', async (trouble, command, said) => {
    const kernel = await resolveKernel(`exec:${command}`);
    const limits = trouble === 'holds its answers back' ? { timeoutSeconds: 4 } : {};
    let text = '';
    for await (const { state, detail } of examineAdapter(kernel, kernel.launch, limits)) text += `${state} ${detail}\n`;
    expect(text).toMatch(said);
  });
});

test('repro gives an outside kernel the case, its operands and a command', async () => {
  const cwd = temporaryFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const subject = pairCase('exit $(touch owned)\ntouch owned', 1);
  const args = ['repro', '-', '--kernel', puppetName(), '--out', 'report', '--json'];
  const { files, command } = JSON.parse((await brepfarm(args, { cwd, input: JSON.stringify(subject) })).stdout);
  expect(files).toEqual(expect.arrayContaining(['case.json', 'kernel.log', 'operand-1.step', 'operand-2.step']));
  expect(JSON.parse(readFileSync(join(cwd, 'report/case.json'), 'utf8'))).toEqual(subject);
  expect(() => execFileSync('sh', ['-c', command], { cwd, stdio: 'pipe' })).toThrow('my own last words');
  expect(() => readFileSync(join(cwd, 'owned'))).toThrow('ENOENT');
  expect((await readMeshAsPolyhedron(join(cwd, 'report/operand-2.stl'))).vertices).toContainEqual([3, 3, 3]);
});
