import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import {
  applyMatrix,
  caseId,
  CaseError,
  foldModel,
  limits,
  mapLeaves,
  matrixOf,
  parseCase,
  parseCaseText,
} from './index.js';
import { readCaseFile, stringifyCase, type SolidCase, type TransformStep } from './index.js';

const folder = mkdtempSync(join(tmpdir(), 'brepfarm-format-'));
afterAll(() => rmSync(folder, { recursive: true }));

const box = { type: 'box', min: [0, 0, 0], max: [1, 1, 1] };
const ref = (name: string, transform?: object[]) => ({ type: 'ref', name, transform });
const one = { name: 'würfel ∩', model: box };
const two = {
  name: 'planes',
  intersect: [
    { type: 'plane', point: [0, 0, 0], normal: [0, 0, 1] },
    { type: 'sphere', radius: 1 },
  ],
};
const read = (content: string | Uint8Array) => parseCaseText(content, 'cases.json').map((located) => located.case);
const corners = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const faces = [
  [0, 2, 1],
  [0, 1, 3],
  [1, 2, 3],
  [0, 3, 2],
];
const square = (low: number, high: number) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];

describe('a case file', () => {
  const lines = `${JSON.stringify(one)}\n\n${JSON.stringify(two)}\n`;
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    ['JSON Lines', lines],
    ['a list', JSON.stringify([one, two], null, 2)],
    ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${lines}`)],
    ['two such files joined', Buffer.from(`\uFEFF${JSON.stringify(one)}\n\uFEFF${JSON.stringify(two)}`)],
    ['CRLF', lines.replaceAll('\n', '\r\n')],
    ['UTF-16', utf16(`\uFEFF${lines}`)],
    ['big-endian UTF-16', utf16(`\uFEFF${lines}`).swap16()],
    ['UTF-16 with no mark', utf16(lines)],
  ])('reads the same as %s', (_, content) => {
    expect(read(content)).toEqual([one, two]);
  });

  test.each([
    [
      '{"name": "a",\n "model": {"type": "sphere",\n  "raduis": 1}}',
      'cases.json:3: model.raduis: unknown key "raduis"; the nearest known key is "radius"',
    ],
    [
      `[${JSON.stringify(one)},\n{"name": "b",\n"model": {"type": "sphere"}}]`,
      'cases.json:3: [1].model.radius: is missing',
    ],
    [
      `${lines}{"name": "a", "model": {"type": "sphere", "radius": 1e999}}`,
      'cases.json:4: model.radius: must be a finite number',
    ],
    [
      '{"name": "a", "model": {"type": "sphere", "radius": NaN}}',
      'cases.json:1: model.radius: must be a finite number, but is NaN',
    ],
    [`${lines}{"name": "a", "model":\n${lines}`, 'cases.json:4: model: the JSON is cut short'],
    ['{"name": "a",\r\n"name": "b"}', 'cases.json:2: the key "name" is given twice'],
    ['{"name": "a",\n}', 'cases.json:1: JSON allows no comma before "}"'],
    ["{'name': 1}", 'expected a key in double quotes'],
    [' \n', 'cases.json: the file holds no cases'],
    [Buffer.from('{\n"name": "w\xfcrfel"}', 'latin1'), 'cases.json:2: the file is not UTF-8 or UTF-16 text'],
  ])('names the place and cause of a fault (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  test('that is missing, or a folder, says so', () => {
    expect(() => readCaseFile(join(folder, 'none.json'))).toThrow('none.json: there is no such file');
    expect(() => readCaseFile(folder)).toThrow('this is a folder');
  });

  test('gives cases or a clear error, however it is damaged', () => {
    const model = {
      type: 'union',
      of: [
        ref('a', [{ rotate: { axis: [0, 0, 1], degrees: 5 } }]),
        { type: 'extrude', profile: [square(0, 1)], height: 1 },
      ],
    };
    const text = JSON.stringify([
      { name: 'a', model, shapes: { a: { type: 'polyhedron', vertices: corners, faces } } },
      two,
    ]);
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(12),
      fc.constantFrom('', '0', '-', '[]', '{}', 'null', '"x"', ',', '"', '\\', '1e308'),
    );
    fc.assert(
      fc.property(edit, ([at, removed, added]) => {
        try {
          return read(text.slice(0, at) + added + text.slice(at + removed)).length > 0;
        } catch (error) {
          return error instanceof CaseError && error.file === 'cases.json';
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('a case is refused for', () => {
  const moved = (step: object) => ({ ...box, transform: [step] });
  const extruded = (...profile: number[][][]) => ({ type: 'extrude', profile, height: 1 });

  test.each([
    [{ type: 'Box' }, 'model.type: unknown shape type "Box"; the nearest known shape type is "box"'],
    [{ tpye: 'box' }, 'the nearest known key is "type"'],
    [{ ...box, max: [1, 0, 1] }, 'model.max[1]: must be more than min[1]'],
    [{ type: 'union', of: [box] }, 'model.of: must have at least 2 entries, but has 1'],
    [
      { type: 'union', of: [box, { type: 'sphere', radius: '1' }] },
      'model.of[1].radius: must be a number, but is the text "1"',
    ],
    [{ type: 'sphere', radius: 1, segments: 2 }, 'model.segments: must be at least 3'],
    [{ type: 'cone', radius1: 0, radius2: 0, height: 1 }, 'only one of the two radii'],
    [{ type: 'torus', major: 1, minor: 2 }, 'model.minor: must be less than major'],
    [moved({ scale: [1, 0, 1] }), 'model.transform[0].scale[1]: a scale of 0 is singular'],
    [moved({ matrix: [0.1, 0.2, 0.3, 0, 0.4, 0.5, 0.6, 0, 0.7, 0.8, 0.9, 0] }), 'the matrix is singular'],
    [moved({ scale: 1e200 }), 'leave the range of floating-point numbers'],
    [moved({ rotate: { axis: [0, 0, 0], degrees: 1 } }), 'rotate.axis: must not be the zero vector'],
    [moved({ rotate: { axis: [0, 0, 1], degree: 1 } }), 'the nearest known key is "degrees"'],
    [moved({ scale: 2, translate: [0, 0, 0] }), 'exactly one of the keys'],
    [{ type: 'polyhedron', vertices: corners, faces: [...faces, [0, 1, 2]] }, 'the polyhedron is open'],
    [{ type: 'polyhedron', vertices: corners, faces: faces.slice(1) }, 'the polyhedron is open'],
    [{ type: 'polyhedron', vertices: corners, faces: faces.with(0, [0, 1, 2]) }, 'not consistently oriented'],
    [{ type: 'polyhedron', vertices: corners, faces: faces.map((face) => face.toReversed()) }, 'inside out'],
    [
      { type: 'polyhedron', vertices: corners, faces: faces.with(2, [1, 2, 4]) },
      'model.faces[2][2]: there is no vertex 4',
    ],
    [
      extruded([
        [0, 0],
        [1, 1],
        [1, 0],
        [0, 1],
      ]),
      'crosses the edge from',
    ],
    [
      extruded([
        [0, 0],
        [1, 1],
        [2, 2],
      ]),
      'encloses no area',
    ],
    [extruded(square(0, 1), square(2, 3)), 'model.profile[1]: the hole lies outside'],
    [extruded(square(0, 9), square(1, 8), square(2, 3)), 'model.profile[2]: the hole lies inside ring 1'],
    [
      extruded([
        [0, 0, -0.8],
        [4, 0],
        [4, 1],
        [0, 1],
      ]),
      'crosses the edge from',
    ],
    [{ type: 'revolve', profile: [square(-1, 1)] }, 'the radius must be at least 0'],
    [
      {
        type: 'revolve',
        profile: [
          [
            [0, 0, -1],
            [0, 1],
          ],
        ],
      },
      'the arc from this point crosses the axis',
    ],
    [ref('toString'), 'model.name: unknown shape name "toString"'],
    [{ type: 'sphere', radius: 1, segments: 1e9 }, 'over the limit of 100000 segments'],
    [{ type: 'sphere', radius: 1, segments: 10_000 }, 'the limit is 5000000'],
  ])('%j', (model, message) => {
    expect(() => parseCase({ name: 'a', model })).toThrow(message);
  });

  test.each([
    [{ ...one, tolerence: 1 }, 'the nearest known key is "tolerance"'],
    [{ ...one, expect: { volumes: 1 } }, 'expect.volumes: unknown key'],
    [{ ...one, expect: { within: { aera: 1 } } }, 'the nearest known key is "area"'],
    [{ model: box }, 'name: is missing'],
    [{ ...one, ...two }, 'cannot have both "model" and "intersect"'],
    [{ name: 'a', modle: box }, 'the nearest known key is "model"'],
    [box, 'this is a shape, not a case'],
    [{ ...two, intersect: [two.intersect[0], box] }, 'intersect[1].type: unknown surface type "box"'],
    [
      { ...one, shapes: { a: ref('b'), b: { type: 'union', of: [box, ref('a')] } } },
      'shapes.b.of[1].name: the refs form a cycle: "a" → "b" → "a"',
    ],
  ])('%j', (value, message) => {
    expect(() => parseCase(value)).toThrow(message);
  });
});

describe('limits', () => {
  const nested = (depth: number) =>
    `{"name":"a","model":${'{"type":"difference","of":['.repeat(depth)}${JSON.stringify(box)}${`,${JSON.stringify(box)}]}`.repeat(depth)}}`;
  const doubling = (steps: number, transform?: object[]) => {
    const entries = Array.from({ length: steps }, (_, i) => [
      `s${i + 1}`,
      { type: 'union', of: [ref(`s${i}`), ref(`s${i}`, transform)] },
    ]);
    return { name: 'a', model: ref(`s${steps}`), shapes: { s0: box, ...Object.fromEntries(entries) } };
  };
  const countLeaves = (subject: unknown) => {
    let calls = 0;
    foldModel(subject as SolidCase, { leaf: () => ++calls, combine: () => 0, transform: () => 0 });
    return calls;
  };

  test('allow the deepest nesting, for every walk over a case', () => {
    const [subject] = read(nested(limits.nesting));
    expect(stringifyCase(mapLeaves(subject as SolidCase, (leaf) => leaf))).toBe(nested(limits.nesting));
    expect(countLeaves(subject)).toBe(limits.nesting + 1);
  });

  test.each([limits.nesting + 1, 100_000])('refuse a nesting of %i', (depth) => {
    expect(() => read(nested(depth))).toThrow(/^cases.json:1: model: nesting is over the limit of 2000/);
  });

  test('allow long chains of refs, and evaluate each step once', () => {
    expect(countLeaves(parseCase(doubling(30, [{ translate: [1, 0, 0] }])))).toBe(1);
    expect(countLeaves(parseCase(doubling(20_000)))).toBe(1);
  });

  test('refuse refs that multiply past the limit', () => {
    expect(() => parseCase(doubling(40, [{ translate: [1, 0, 0] }]))).toThrow(
      'with its refs expanded it has 1.1e+12 primitives',
    );
  });

  test('refuse a large file without reading it', () => {
    const file = join(folder, 'large.json');
    writeFileSync(file, '');
    truncateSync(file, limits.fileBytes + 1);
    expect(() => readCaseFile(file)).toThrow('over the limit of 64 MiB');
  });

  test('allow a sphere of 1,000 segments, and rings that touch', () => {
    const touching = {
      type: 'extrude',
      profile: [
        square(-1, 1),
        [
          [-1, 0, 1],
          [1, 0, 1],
        ],
      ],
      height: 1,
    };
    expect(
      countLeaves(
        parseCase({
          name: 'a',
          model: { type: 'union', of: [{ type: 'sphere', radius: 1, segments: 1000 }, touching] },
        }),
      ),
    ).toBe(2);
  });
});

test('an id follows the content, and not the order of the keys', () => {
  const id = caseId(parseCase(one));
  expect(caseId(parseCase({ model: { max: box.max, min: box.min, type: 'box' }, name: one.name }))).toBe(id);
  expect(caseId(parseCase({ ...one, tolerance: 0 }))).not.toBe(id);
  expect(id).toMatch(/^[0-9a-f]{16}$/);
});

test.each<[TransformStep[], number[]]>([
  [[{ rotate: { axis: [0, 0, 5], degrees: 90 } }], [-2, 1, 3]],
  [[{ rotate: { axis: [1, 0, 0], degrees: -450, about: [0, 1, 1] } }], [1, 3, 0]],
  [[{ mirror: { normal: [0, 2, 0], about: [0, 5, 0] } }], [1, 8, 3]],
  [
    [{ translate: [1, 0, 0] }, { scale: [2, 3, 4] }],
    [4, 6, 12],
  ],
  [[{ matrix: [0, 1, 0, 10, 0, 0, 1, 20, 1, 0, 0, 30] }], [12, 23, 31]],
])('%j moves a point exactly', (steps, image) => {
  expect(applyMatrix(matrixOf(steps), [1, 2, 3])).toEqual(image);
});
