import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { CaseError, limits } from '../../corpus/format/index.js';
import { objOf, wedge } from '../../kernel/io/testing/samples.js';
import { boredPlate, stepOf } from '../testing/parts.js';
import { readCases } from './files.js';

const folder = mkdtempSync(join(tmpdir(), 'brepfarm-step-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, content, size?) {
  writeFileSync(join(folder, name), content);
  if (size) truncateSync(join(folder, name), size);
  return join(folder, name);
}

const caseFile = (model) => save('case.json', JSON.stringify({ name: 'case', model }));
const text = stepOf(boredPlate).replace('DATA;', 'DATA; /* Maß */');
save('plate.step', text);

describe('a STEP file', () => {
  test.each([
    ['Plate.STP', text],
    ['marked.step', `\ufeff${text}`],
    ['wide.step', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['latin.step', Buffer.from(`${text}\0\0`, 'latin1')],
  ])('stands for a case with its own text: %s', async (name, content) => {
    expect(await readCases(save(name, content))).toEqual([{ name, model: { type: 'step', text } }]);
  });

  test('stands for a case for each placed solid', async () => {
    const two = stepOf({ type: 'union', of: [boredPlate, { type: 'box', min: [50, 0, 0], max: [52, 2, 2] }] });
    expect(await readCases(save('two.step', two))).toEqual(
      [1, 2].map((body) => ({ name: `two.step#${body}`, model: { type: 'step', text: two, body } })),
    );
  });

  test('that the native kernel cannot follow is still a case, for the other kernels', async () => {
    const odd = text.replace('MANIFOLD_SOLID_BREP', 'CSG_SOLID');
    expect(await readCases(save('odd.step', odd))).toEqual([{ name: 'odd.step', model: { type: 'step', text: odd } }]);
  });

  test('takes the place of a file shape, which keeps its body and its transform', async () => {
    const rest = { body: 1, transform: [{ scale: 2 }] };
    const [{ model }] = await readCases(caseFile({ type: 'file', path: 'plate.step', ...rest }));
    expect(model).toEqual({ type: 'step', text, ...rest });
  });

  test.each([
    [() => save('mesh.step', objOf(wedge)), /mesh.step:1: this is not a STEP file/],
    [() => save('cut.step', text.slice(0, text.indexOf('#21=') + 9)), /cut.step:\d+: the file is cut short at #21/],
    [() => save('hole.step', text.replace('#21=', '\0\0\0\0')), /hole.step:\d+: a NUL stands in the text/],
    [() => save('huge.step', text, limits.partBytes + 1), /huge.step: has \d+ bytes; the limit is/],
    [() => caseFile({ type: 'file', path: 'none.stp' }), /case.json:1: .*none.stp: cannot be read/],
    [() => caseFile({ type: 'file', path: 'plate.step', body: 0 }), /model.body: must be at least 1/],
    [() => caseFile({ type: 'file', path: 'plate.step', body: 2 }), /plate.step: there is no body 2/],
    [() => caseFile({ type: 'file', path: save('a.obj', objOf(wedge)), body: 1 }), /a.obj: "body" picks a solid/],
    [() => caseFile({ type: 'step', text: 'half \ud83d' }), /model.text: holds a NUL or half/],
  ])('is refused as bad input %#', async (path, message) => {
    const error = await readCases(path()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(CaseError);
    expect(error.message).toMatch(message);
  });
});
