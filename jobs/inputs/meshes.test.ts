import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { CaseError, parseCase } from '../../corpus/format/index.js';
import { prepareReference } from '../../corpus/judge/index.js';
import { measure, readSolid } from '../../kernel/index.js';
import { objOf, wedge } from '../../kernel/io/testing/samples.js';
import { evaluateSolid } from '../kernels/native/solid.js';
import { readCases } from './files.js';
import { writeMesh, writeNativeSolid } from './meshes.js';
import { casesOfParts } from './parts.js';

const folder = mkdtempSync(join(tmpdir(), 'brepfarm-meshes-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, content, size?) {
  writeFileSync(join(folder, name), content);
  if (size) truncateSync(join(folder, name), size);
  return join(folder, name);
}

const part = save('Part.OBJ', objOf(wedge));
const answerTo = (subject) => evaluateSolid(subject, { mesh: true });

describe('meshes as input', () => {
  it('stand for a case', async () => {
    const [subject] = await readCases(part);
    expect(parseCase(subject).name).toBe('Part.OBJ');
    expect(answerTo(subject).measures).toMatchObject({ volume: 3, faces: 5 });
  });

  it('are found beside the case file that names them, and keep their transform', async () => {
    mkdirSync(join(folder, 'cases'));
    const model = { type: 'file', path: '../Part.OBJ', transform: [{ scale: 2 }] };
    const [subject] = await readCases(save('cases/a.json', JSON.stringify({ name: 'a', model })));
    expect(answerTo(subject).measures.volume).toBe(24);
  });

  it.each([
    [() => save('open.obj', objOf({ ...wedge, faces: wedge.faces.slice(1) })), /open\.obj, line \d+: .*open/],
    [() => join(folder, 'missing.stl'), 'missing.stl: cannot be read: there is no such file'],
    [() => save('part.solid', '{}'), 'part.solid: commands write this format but do not read it'],
    [() => save('large.stl', '', 256 * 2 ** 20 + 1), 'large.stl: has 268435457 bytes; the limit is 268435456'],
    [() => save('none.off', 'OFF\n0 0 0\n'), 'none.off: has no faces'],
  ])('are refused as bad input %#', async (path, message) => {
    await expect(readCases(path())).rejects.toThrow(CaseError);
    await expect(readCases(path())).rejects.toThrow(message);
  });

  it('give stress cases of each part in turn, the same each time', async () => {
    const paths = [part, save('other.obj', objOf(wedge))];
    const cases = [...(await casesOfParts(paths, { count: 9, seed: 4 }))];
    expect(cases.slice(0, 3).map(({ name }) => name)).toEqual(['Part.OBJ/4/0', 'other.obj/4/0', 'Part.OBJ/4/1']);
    expect([...(await casesOfParts(paths, { count: 9, seed: 4 }))]).toEqual(cases);
    for (const subject of cases)
      expect(prepareReference(parseCase(subject)).rule(answerTo(subject)).verdict).toMatch(/pass|tolerated/);
  });
});

describe('results as files', () => {
  const subject = { name: 'block', model: { type: 'box', min: [0, 0, 0], max: [1, 2, 3] } };

  it.each(['out.stl', 'out.OBJ', 'out.off', 'out.solid'])('%s reads back', async (name) => {
    const path = join(folder, name);
    await (name.endsWith('solid') ? writeNativeSolid(path, subject) : writeMesh(path, answerTo(subject).mesh));
    expect(measure(readSolid(readFileSync(path), name)).volume).toBe(6);
  });

  it('leave nothing behind when they cannot be written', async () => {
    mkdirSync(join(folder, 'taken.stl'));
    await expect(writeMesh(join(folder, 'taken.stl'), answerTo(subject).mesh)).rejects.toThrow('it is a folder');
    expect(readdirSync(folder).filter((name) => name.endsWith('.partial'))).toEqual([]);
  });
});
