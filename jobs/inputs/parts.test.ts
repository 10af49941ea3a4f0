import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { familyOfFeatures, generateCase } from '../../corpus/families/index.js';
import { applyMatrix, matrixOf, stringifyCase } from '../../corpus/format/index.js';
import { featuresOfPart } from '../../corpus/judge/index.js';
import { objOf, wedge } from '../../kernel/io/testing/samples.js';
import { boredPlate, stepOf } from '../testing/parts.js';
import { readCases } from './files.js';
import { casesOfParts } from './parts.js';

const folder = mkdtempSync(join(tmpdir(), 'brepfarm-parts-'));
afterAll(() => rmSync(folder, { recursive: true }));

const placing = [{ rotate: { axis: [1, 2, 3], degrees: 40 } }, { translate: [7, 8, 9] }];
const text = stepOf({ ...boredPlate, transform: placing });

test('a folder gives cases of each part below it, which can be saved anywhere, and a bad file is left out', async () => {
  mkdirSync(join(folder, 'parts/inner'), { recursive: true });
  const files = { 'b.STEP': text, 'inner/a.obj': objOf(wedge), 'cut.stp': text.slice(0, 900), 'notes.txt': '' };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, 'parts', name), content);
  const skipped = [];
  const cases = [...(await casesOfParts([join(folder, 'parts')], { count: 3, seed: 1 }, (why) => skipped.push(why)))];
  expect(cases.map(({ name }) => name)).toEqual(['b.STEP/1/0', 'a.obj/1/0', 'b.STEP/1/1']);
  expect(skipped).toEqual([expect.stringMatching(/^left out .*cut.stp:\d+: the file is cut short/)]);
  writeFileSync(join(folder, 'cases.jsonl'), cases.map(stringifyCase).join('\n'));
  expect((await readCases(join(folder, 'cases.jsonl')))[0].shapes.part).toEqual({ type: 'step', text });
  await expect(casesOfParts([join(folder, 'parts/cut.stp')], { count: 1, seed: 1 })).rejects.toThrow('cut short');
});

test('each contact meets the part at its own faces, wherever the part lies and in whatever units', () => {
  // Read as metres, the plate is a thousand times as large.
  const family = familyOfFeatures(
    'plate',
    featuresOfPart(text.replace('.MILLI.,.METRE.', '$,.METRE.')).map((each) => ({ ...each, shape: boredPlate })),
  );
  const home = [{ scale: 1e-3 }, { translate: [-7, -8, -9] }, { rotate: { axis: [1, 2, 3], degrees: -40 } }];
  const near = (value, ...choices) => choices.some((choice) => Math.abs(value - choice) < 1e-8);
  const walls = [
    [0, 40],
    [0, 30],
    [0, 10],
  ];
  const fromAxis = ([x, y]) => Math.hypot(x - 10, y - 15);
  const inWall = (...points) => walls.some((ends, k) => ends.some((end) => points.every((at) => near(at[k], end))));
  /** From the bore's axis to the plane of a block's face at its least x. */
  const faceFromAxis = ({ min }, at) => {
    const [on, ahead] = [at(min), at([min[0] + 1000, min[1], min[2]])];
    return Math.abs((10 - on[0]) * (ahead[0] - on[0]) + (15 - on[1]) * (ahead[1] - on[1]));
  };
  // `at` takes a point of the operand to where it is beside the plate; `moves` says that of a point of the plate's copy.
  const holds = {
    'cut-on-plane': ({ min, max }, at) =>
      inWall(at([min[0], min[1], 0]), at([max[0], max[1], 0])) && !(min[2] && max[2]),
    'slid-on-plane': (_, __, moves) => moves([0, 0, 0]).some((x) => near(x, 0)),
    'mirrored-in-plane': (_, __, moves) => inWall(moves([1, 2, 3]).map((x, k) => (x + k + 1) / 2)),
    'cut-through-axis': (block, at) => near(faceFromAxis(block, at), 0),
    'slid-along-axis': (_, __, moves) => near(fromAxis(moves([10, 15, 0])), 0) && !near(moves([10, 15, 0])[2], 0),
    'turned-about-axis': (_, __, moves) => near(fromAxis(moves([10, 15, 0])), 0) && !near(moves([0, 0, 0])[0], 0),
    'coaxial-drill': ({ height }, at) => [0, height].every((z) => near(fromAxis(at([0, 0, z])), 0)),
    'tangent-drill': ({ radius }, at) => near(fromAxis(at([0, 0, 0])), 5 + radius / 1e3, 5 - radius / 1e3),
    'crossing-drill': ({ radius, height }, at) => near(radius / 1e3, 5) && near(fromAxis(at([0, 0, height / 2])), 0),
    'tangent-cut': (block, at) => near(faceFromAxis(block, at), 5),
  };
  const met = new Set();
  for (let index = 0; index < 150; index++) {
    const { case: subject, parameters } = generateCase(family, 1, index, { gap: 0 });
    if (!(parameters.contact in holds)) continue;
    const operand = subject.model.of[1];
    const at = (point) => applyMatrix(matrixOf([...(operand.transform ?? []), ...home]), point);
    const moves = (point) => at(applyMatrix(matrixOf([...placing, { scale: 1e3 }]), point));
    expect(holds[parameters.contact](operand, at, moves), stringifyCase(subject)).toBe(true);
    met.add(parameters.contact);
  }
  expect([...met].sort()).toEqual(Object.keys(holds).sort());
});
