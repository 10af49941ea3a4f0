import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FileError, measure, readSolid, readStep, validate } from '../../../index.js';
import { TestFile } from '../testing/files.js';
import { list } from '../write/entities.js';

const bytesOf = (text: string) => new TextEncoder().encode(text);

const readAll = (text: string) => readStep(text, 'part.step').bodies.map((body) => body.read().solid);

const centresOf = (text: string) => readAll(text).map((solid) => measure(solid).centroid.map((x) => +x.toFixed(9)));

function rodFile(): string {
  const out = new TestFile();
  return out.part([out.drum({ wall: out.item('CYLINDRICAL_SURFACE', out.axes(), '1.') })]);
}

/** Each level holds the one below, `copies` times. */
function towerFile(levels: number, copies: number): string {
  const out = new TestFile();
  let below = out.product('cube', out.shape([out.solid(out.cube())]));
  for (let level = 0; level < levels; level++) {
    const above = out.product('level', out.shape([]));
    for (let copy = 0; copy < copies; copy++) out.use(above, below, out.axes([1, 0, 0]));
    below = above;
  }
  return out.text;
}

describe('assemblies', () => {
  it('list each solid in each of its places, components first, in the units of each shape', () => {
    const out = new TestFile();
    const cube = out.product("it''s a w\\X2\\00FC\\X0\\rfel", out.shape([out.solid(out.cube())]));
    const pair = out.product('pair', out.shape([], true));
    const top = out.product('top', out.shape([out.solid(out.cube())]));
    out.use(top, pair, out.axes([0, 0, 10], [0, 0, 1], [0, 1, 0]));
    out.use(pair, cube, out.axes([1, 0, 0]));
    out.use(pair, cube, out.axes([2, 0, 0]), true);
    expect(readStep(out.text).bodies.map(({ name }) => name)).toEqual(["it's a würfel", "it's a würfel", 'top']);
    expect(centresOf(out.text)).toEqual([
      [-0.5, 25.9, 10.5],
      [-0.5, 51.3, 10.5],
      [0.5, 0.5, 0.5],
    ]);
  });

  it('follow mapped items, which may scale and mirror', () => {
    const out = new TestFile();
    const map = out.add('REPRESENTATION_MAP', out.axes([1, 0, 0]), out.shape([out.solid(out.cube())]));
    const mirror = [out.direction([1, 0, 0]), out.direction([0, -1, 0]), out.point([0, 0, 5]), '2.', '$'];
    const targets = [out.axes([0, 3, 0]), out.item('CARTESIAN_TRANSFORMATION_OPERATOR_3D', "''", "''", ...mirror)];
    const text = out.part(targets.map((target) => out.item('MAPPED_ITEM', map, target)));
    expect(centresOf(text)).toEqual([
      [-0.5, 3.5, 0.5],
      [-1, -1, 6],
    ]);
    expect(measure(readSolid(bytesOf(text), 'part.stp')).volume).toBe(9);
  });

  it('say what they skip, and one bad body spoils no other', () => {
    const out = new TestFile();
    const [stray, wire] = [out.solid(out.cube()), out.item('GEOMETRIC_CURVE_SET', '()')];
    const { bodies, skipped } = readStep(out.part([out.solid(out.cube().slice(1)), wire, out.solid(out.cube())]));
    expect(skipped.map(({ entity }) => `#${entity}`)).toEqual([stray, wire]);
    expect(() => bodies[0].read()).toThrow(/^input, #\d+: this face has an edge through .* that meets no other face$/);
    expect(measure(bodies[1].read().solid).volume).toBe(1);
  });
});

describe('a file as tools and people save it reads the same', () => {
  const text = rodFile();

  it.each([
    ['with CRLF and a byte-order mark', bytesOf(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in lower case', bytesOf(text.toLowerCase())],
    ['wrapped in mid-word', bytesOf(text.replace(/.{17}/g, '$&\n'))],
    ['with comments and spaces', bytesOf(`/* it's */\n${text.replace(/[,=;]/g, " /* ; ' = */ $& ")}`)],
    ['with a lone apostrophe in a name', bytesOf(text.replace("'part'", "'Bob's; part'"))],
    ['without its last line', bytesOf(text.replace('END-ISO-10303-21;', ''))],
  ])('%s', (_, bytes) => expect(measure(readSolid(bytes, 'part.STEP')).volume).toBeCloseTo(Math.PI, 12));
});

describe('a refusal names the place and the cause', () => {
  const text = rodFile();

  it.each<[string | RegExp, string, RegExp]>([
    [/#20=[^]*/, '#20=CIRC', /#20: the file is truncated/],
    [/#20=[^]*/, '', /line 23: the file is truncated/],
    [/#2=.*\n/, '', /#4: refers to #2, which is not in the file/],
    ['#2=', '#1=', /#1: is defined twice/],
    [';\n#3=', '\n#3=', /#2: runs into the next entity/],
    ['\n#3=', '\noops;\n#3=', /line 7: an entity such as/],
    ["SURFACE('',#4,", "SURFACE('',#1,", /#5: refers to #1, which is CARTESIAN_POINT, where AXIS2_PLACEMENT_3D/],
    ['#4,1.)', '#4,1.E999)', /#5: "1.E999" is not a finite number/],
    ['#4,1.)', '#4,1.E13)', /#5: a length of .* is beyond the limit/],
    ['#4,1.)', '#4,-1.)', /#5: CYLINDRICAL_SURFACE: radius: must be positive/],
    ['#4,1.)', '#4)', /#5: CYLINDRICAL_SURFACE needs a number in its parameter 3/],
    ['#4,1.)', '#4,1.5)', /#\d+: this face has an edge through .* that misses its faces or vertices by/],
    ['#4,1.)', `#4,${'('.repeat(1e5)})`, /#5: its brackets nest deeper than the limit of 32/],
    ['CYLINDRICAL_SURFACE', 'BLENDED_SURFACE', /#5: is BLENDED_SURFACE, which is not a kind of surface/],
    ["CYLINDRICAL_SURFACE('',#4", "OFFSET_SURFACE('',#5", /#5: is defined by itself/],
    ['MANIFOLD_SOLID_BREP', 'CSG_SOLID', /is CSG_SOLID, which is not a kind of solid/],
    ['MANIFOLD_SOLID_BREP', 'TESSELLATED_SOLID', /holds no solid; #\d+ is TESSELLATED_SOLID/],
    ['.MILLI.', '.MILLY.', /.MILLY. is not a prefix/],
  ])('%#', (from, to, message) => {
    expect(() => readAll(text.replace(from, to))).toThrow(FileError);
    expect(() => readAll(text.replace(from, to))).toThrow(message);
  });

  it('for assemblies that are too deep, too many or within themselves', () => {
    expect(centresOf(towerFile(64, 1))).toEqual([[64.5, 0.5, 0.5]]);
    expect(() => readStep(towerFile(65, 1))).toThrow('nest deeper than the limit of 64');
    expect(() => readStep(towerFile(40, 2))).toThrow('past the limit of 100000 placed parts');
    const out = new TestFile();
    const snake = out.product('snake', out.shape([]));
    out.use(snake, snake, out.axes());
    expect(() => readStep(out.text)).toThrow('is a component of itself');
  });

  it('for a composite curve that doubles at each level', () => {
    const out = new TestFile();
    let seam = out.item('POLYLINE', list([out.point([1, 0, 0]), out.point([1, 0, 1])]));
    for (let level = 0; level < 40; level++) {
      const segment = out.add('COMPOSITE_CURVE_SEGMENT', '.CONTINUOUS.', '.T.', seam);
      seam = out.item('COMPOSITE_CURVE', list([segment, segment]), '.F.');
    }
    const wall = out.item('CYLINDRICAL_SURFACE', out.axes(), '1.');
    expect(() => readAll(out.part([out.drum({ wall, seam })]))).toThrow('limit of 100000 control points');
  });
});

it('damage gives a FileError or a valid solid, and never another error', () => {
  const files = [rodFile(), towerFile(2, 1)].map((text) => text.match(/#\d+|[-\d.]+|\w+|[^]/g) ?? []);
  const words = ['', '$', '0.', '-1.', '2', '1.E-300', '1.E300', '.F.', '()', '(', ')', "'", ';', ',', '/*'];
  const edit = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...words), fc.nat()));
  const outcomes = new Set<string>();
  const property = fc.property(
    fc.constantFrom(...files),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (file, edits) => {
      const damaged = [...file];
      for (const [place, word] of edits) {
        const at = place % file.length;
        const alike = file.filter((other) => /\d/.test(other) === /\d/.test(file[at]) && other[0] === file[at][0]);
        damaged[at] = typeof word === 'string' ? word : alike[word % alike.length];
      }
      try {
        for (const solid of readAll(damaged.join(''))) expect(validate(solid).problems).toEqual([]);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        outcomes.add('refused');
      }
    },
  );
  fc.assert(property, { seed: 21, numRuns: 1500, unbiased: true });
  expect(outcomes.size).toBe(2);
});
