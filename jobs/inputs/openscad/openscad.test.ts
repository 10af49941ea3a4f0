import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { CaseError, parseCase } from '../../../corpus/format/index.js';
import { prepareReference } from '../../../corpus/judge/index.js';
import { measure, readSolid } from '../../../kernel/index.js';
import { objOf, wedge } from '../../../kernel/io/testing/samples.js';
import { openScadSource } from '../../analysis/repro/openscad.js';
import { buildSolid } from '../../kernels/native/build-solid.js';
import { evaluateSolid } from '../../kernels/native/solid.js';
import { readCases } from '../files.js';

const folder = mkdtempSync(join(tmpdir(), 'brepfarm-openscad-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const read = async (content, name = 'a.csg') => (await readCases(save(name, content)))[0];
const volumeOf = async (content) => measure(buildSolid(await read(content))).volume;
const shift = (x, y, z) => `multmatrix([[1, 0, 0, ${x}], [0, 1, 0, ${y}], [0, 0, 1, ${z}], [0, 0, 0, 1]])`;
const cube = (size) => `cube(size = [${size}, ${size}, ${size}], center = false);`;
const square = (size) => `square(size = [${size}, ${size}], center = false);`;
const polygonArea = (sides, radius) => (sides / 2) * radius ** 2 * Math.sin((2 * Math.PI) / sides);

save('wedge.obj', objOf(wedge));

const plate = `difference() {
\tlinear_extrude(height = 2, center = true, convexity = 1, scale = [1, 1], $fn = 0, $fa = 12, $fs = 2) {
\t\tdifference() { ${square(10)} ${shift(1, 1, 0)} { ${square(2)} } }
\t}
#\t${shift(5, 5, -4)} { ${cube(9)} }
}
`;

describe('a flattened OpenSCAD model', () => {
  it.each([
    ['$fn', 'cylinder($fn = 7.9, $fa = 12, $fs = 2, h = 1, r1 = 3, r2 = 3, center = true);', polygonArea(7, 3)],
    ['$fa', 'cylinder($fn = 0, $fa = 12, $fs = 2, h = 1, r1 = 50, r2 = 50);', polygonArea(30, 50)],
    ['$fs', 'cylinder($fn = 0, $fa = 12, $fs = 2, h = 3, r1 = 0, r2 = 3);', polygonArea(10, 3)],
    ['five sides at least', 'linear_extrude(height = 1) circle(r = 1);', polygonArea(5, 1)],
    ['a sphere without poles', 'sphere($fn = 4, r = 1);', Math.SQRT2],
    ['Booleans in 2D and 3D', plate, 142],
    [
      'a polygon by the even-odd rule',
      'linear_extrude(height = 1) polygon(points = [[0,0],[4,4],[4,0],[0,4]], paths = undef);',
      8,
    ],
    ['a scaled extrusion', `linear_extrude(height = 3, scale = [0, 0]) ${square(2)}`, 4],
    ['a revolution', `rotate_extrude(angle = 360, $fn = 4) ${shift(-2, 0, 0)} ${square(1)}`, 6],
    ['a hull in 3D', `hull() { ${cube(1)} ${shift(2, 2, 0)} ${cube(1)} }`, 5],
    ['a hull in 2D', `linear_extrude(height = 1) hull() { ${square(1)} ${shift(2, 2, 0)} ${square(1)} }`, 5],
    ['an import', 'import(file = "wedge.obj", layer = "", timestamp = 1);', 3],
    [
      'a polyhedron',
      'polyhedron(points = [[0,0,0],[3,0,0],[0,2,0],[0,0,1]], faces = [[0,1,2],[0,3,1],[0,2,3],[1,3,2]]);',
      1,
    ],
    ['% and *', `difference() { %text(text = "a"); *${cube(9)} ${cube(2)} ${cube(1)} }`, 7],
    ['!', `${cube(3)} multmatrix([[2,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]) !${cube(2)}`, 8],
    ['empty operands', `${cube(1)} difference() { group(); ${cube(2)} } intersection() { ${cube(3)} ${cube(0)} }`, 1],
  ])('has the volume of %s, and the judge agrees', async (_, text, volume) => {
    const subject = parseCase(await read(text));
    const answer = evaluateSolid(subject, { mesh: true });
    expect(answer.measures.volume).toBeCloseTo(volume, 9);
    expect(prepareReference(subject).rule(answer).verdict).toMatch(/pass|tolerated/);
  });

  it.each([
    ['a byte-order mark and CRLF', `\ufeff${plate.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${plate}`, 'utf16le')],
    ['comments in a legacy code page', Buffer.from(`// pièce\n/* a\nb */${plate}`, 'latin1')],
    ['capitals', plate.toUpperCase()],
  ])('reads with %s', async (_, content) => expect(await volumeOf(content)).toBeCloseTo(142, 9));

  it.each([
    [`group() {\n${cube(1)}\nminkowski(convexity = 0) { }\n}`, 'a.csg:3: minkowski: this operation is not read'],
    ['\nimport(file = "a.dxf");', 'a.csg:2: import: only a mesh can be imported'],
    ['import(file = "lost.stl");', 'lost.stl: cannot be read'],
    [`linear_extrude(height = 1, v = [1, 0, 1]) ${square(1)}`, 'the argument "v" is not read'],
    ['rotate_extrude() circle(r = 1);', 'a.csg:1: rotate_extrude: the shape lies on both sides'],
    ['polyhedron(points = [[0,0,0],[1,0,0],[0,1,0]], faces = [[0,1,2]]);', 'line 1: the mesh is open, with 1 hole'],
    [square(1), 'the model is a 2D shape'],
    ['group();', 'the model is empty'],
    [plate.slice(0, -3), 'a.csg:5: the file is truncated'],
    ['size = 3;', 'give a program the name .scad'],
    ['sphere($fn = 1e9, r = 1);', 'over the limit of 100000'],
    ['sphere($fn = 9e4, r = 1);', 'the limit is 5000000'],
    [`linear_extrude(height = 1, twist = 1, slices = 1e9) ${square(1)}`, 'the limit is 5000000'],
    ['group() '.repeat(1e5), 'nesting is over the limit'],
  ])('is refused by name and line %#', async (text, message) => {
    await expect(read(text)).rejects.toThrow(CaseError);
    await expect(read(text)).rejects.toThrow(message);
  });

  it('may nest as deep as the limit', async () => {
    expect(await volumeOf(`difference() {`.repeat(990) + cube(2) + `${cube(1)}}`.repeat(990))).toBeCloseTo(7, 9);
  });

  it('gives a case or a clear error when it is mutated', async () => {
    const text = `${plate}hull() { sphere($fn = 5, r = 2); }\nrotate_extrude(angle = 90) polygon(points = [[1, 0], [2, 0], [1, 1]]);`;
    const words = [
      '',
      '-',
      '0',
      '7',
      'e308',
      'e-320',
      '[',
      ']',
      '{',
      '}',
      '"',
      ',',
      ';',
      '%',
      '!',
      'undef',
      'nan',
      '\0',
    ];
    const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(2), fc.constantFrom(...words));
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
      const mutated = edits.reduce((sofar, [at, cut, word]) => sofar.slice(0, at) + word + sofar.slice(at + cut), text);
      await read(mutated).then(parseCase, (error) => expect(error).toBeInstanceOf(CaseError));
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});

it('says that a .scad file needs openscad', async () => {
  vi.stubEnv('PATH', folder);
  await expect(read('cube(1);', 'a.scad').finally(vi.unstubAllEnvs)).rejects.toThrow('needs the program openscad');
});

const isInstalled = spawnSync('openscad', ['--version']).status === 0;
if (!isInstalled) console.warn('openscad is not installed, so its own renders are not compared');

describe.skipIf(!isInstalled && !process.env.CI)('an OpenSCAD program', () => {
  it.each([
    'rotate_extrude(angle = -77, $fn = 13) translate([-10, 0]) square(3);',
    'rotate_extrude($fn = 7) translate([10, 1]) circle(3);',
    'linear_extrude(10, twist = 200) difference() { square(10, center = true); translate([1, 0]) circle(2); }',
    'linear_extrude(10, twist = -300, scale = 1.8, center = true) square([4, 3]);',
    'linear_extrude(10, scale = [0, 1]) circle(4);',
    'hull() { for (x = [0, 10]) translate([x, 0, x / 3]) sphere(2, $fn = 7); rotate([10, 20, 30]) cube(3); }',
  ])("has the volume and centroid of OpenSCAD's render: %s", async (source) => {
    const ours = measure(buildSolid(await read(source, 'a.scad')));
    execFileSync('openscad', ['-o', 'render.off', 'a.scad'], { cwd: folder, stdio: 'ignore' });
    const theirs = measure(readSolid(readFileSync(join(folder, 'render.off'))));
    // It writes six digits.
    expect(ours.volume / theirs.volume).toBeCloseTo(1, 4);
    ours.centroid.forEach((x, axis) => expect(x).toBeCloseTo(theirs.centroid[axis], 3));
  });

  it('is written back as a short program that means the same', async () => {
    const subject = await read(
      'difference() { hull() { sphere(5, $fn = 15); cube(7); } cylinder(9, 2, 2); }',
      'a.scad',
    );
    const source = await openScadSource(subject);
    expect(source.length).toBeLessThan(500);
    expect((await read(source, 'b.scad')).model).toEqual(subject.model);
  });

  it.each([
    ['cube(;', /openscad says: ERROR: Parser error.*line 1/],
    ['cube(1); nothing();', "Ignoring unknown module 'nothing'"],
  ])('is refused with what openscad says of it: %s', (source, message) =>
    expect(read(source, 'a.scad')).rejects.toThrow(message),
  );
});
