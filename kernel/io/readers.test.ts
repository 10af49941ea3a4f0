import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  box,
  countElements,
  difference,
  FileError,
  measure,
  polyhedron,
  readSolid,
  validate,
  writeSolid,
} from '../index.js';
import { MAX_FILE_BYTES } from './mesh.js';
import { bytesOf, objOf, textOf, wedge } from './testing/samples.js';

const solid = polyhedron(wedge.vertices, wedge.faces);
const texts = {
  'a.stl': textOf(writeSolid(solid, 'text-stl')),
  'a.obj': objOf(wedge),
  'a.off': textOf(writeSolid(solid, 'off')),
  'a.ply': textOf(writeSolid(solid, 'text-ply')),
};
const binary = writeSolid(solid, 'stl');

const read = (content, name, options?) =>
  readSolid(typeof content === 'string' ? bytesOf(content) : content, name, options);

function expectWedge(content, name) {
  const found = read(content, name);
  expect(measure(found).volume).toBeCloseTo(3, 12);
  expect(countElements(found)).toEqual({ solids: 1, faces: 5, edges: 9, vertices: 6 });
}

function patched(offset, ...bytes) {
  const copy = binary.slice();
  copy.set(bytes, offset);
  return copy;
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

describe.each(Object.entries(texts))('%s', (name, text) => {
  it.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 without a mark', utf16(text)],
    ['big-endian UTF-16 without a mark', utf16(text).swap16()],
    ['UTF-32', utf32(`\ufeff${text}`)],
    ['big-endian UTF-32', utf32(`\ufeff${text}`).swap32()],
    ['a legacy code page', Buffer.from(`# pièce Größe\n${text}`, 'latin1')],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['capitals', text.toUpperCase()],
    ['small letters', text.toLowerCase()],
    ['tabs and blank lines', text.replaceAll(' ', ' \t').replaceAll('\n', ' \n\n')],
    ['comments', text.replaceAll('\n', '# v 1 2 3\n')],
    ['no last line break', text.trimEnd()],
    ['Ctrl-Z at the end', `${text}\x1a`],
    ['exponents and decimal commas', text.replace(/^(\s*vertex |v |)3 0 (\d)$/gm, '$1+0,3E+001 -0. $2')],
  ])('reads with %s, by its name or by its content', (_, content) => {
    expectWedge(content, name.toUpperCase());
    expectWedge(content, 'upload');
  });

  it('is refused as truncated, or as open, wherever it is cut', () => {
    const last = text.trimEnd().lastIndexOf(name === 'a.stl' ? 'endsolid' : ' ');
    for (let length = 1; length < last; length++) {
      const cause = name === 'a.obj' && text[length - 1] === '\n' ? /truncated|open/ : /truncated/;
      expect(() => read(text.slice(0, length), name), `at ${length}`).toThrow(cause);
    }
  });
});

describe('STL', () => {
  it.each([
    ['a header that begins with "solid"', patched(0, ...bytesOf('solid part\n facet normal 0 0 1'))],
    ['a header of zeros', patched(0, ...new Uint8Array(80))],
    ['colours', patched(84 + 48, 0xff, 0x7f)],
    ['normals that are not numbers', patched(84, 0xff, 0xff, 0xff, 0xff)],
    ['a count left at zero', patched(80, 0)],
    ['padding', Buffer.concat([binary, new Uint8Array(100)])],
    ['no name', texts['a.stl'].replaceAll(' brepfarm', '')],
    ['a name of several words', texts['a.stl'].replaceAll('brepfarm', 'facet vertex of a solid')],
    ['everything on one line', texts['a.stl'].replaceAll('\n', ' ')],
    ['keywords in two words', texts['a.stl'].replace(/end(loop|facet|solid)/g, 'end $1')],
    ['normals as C prints them when undefined', texts['a.stl'].replace(/normal .*/g, 'normal -1.#IND00 nan 1.#QNAN')],
    ['faces spread over two solids', texts['a.stl'].replace('endfacet', 'endfacet\nendsolid a\nsolid b\ncolor 1 0 0')],
  ])('reads with %s', (_, content) => expectWedge(content, 'a.stl'));

  it('says that a binary file is truncated, even if its header begins with "solid"', () => {
    const file = patched(0, ...bytesOf('solid part'));
    for (let length = 81; length < file.length; length += 7) {
      expect(() => read(file.subarray(0, length), 'a.stl'), `at ${length}`).toThrow('truncated');
    }
    expect(() => read(patched(80, 0, 0, 0, 0x7f), 'a.stl')).toThrow('promises 2130706432 triangles, but it holds 8');
  });
});

describe('OBJ and OFF', () => {
  const { 'a.obj': obj, 'a.off': off } = texts;
  const withIndices = (form) => obj.replace(/^f .*/gm, (line) => line.replace(/\d/g, form));
  const needle = {
    vertices: [...wedge.vertices, [1, 0, 0]],
    faces: [[0, 2, 1, 6], [0, 6, 1], ...wedge.faces.slice(1)],
  };

  it.each([
    ['negative indices', withIndices((index) => index - 7)],
    ['slashed indices', withIndices((index) => `${index}/1/2`)],
    ['indices with normals only', withIndices((index) => `${index}//2`)],
    ['colours', obj.replace(/^v .*/gm, '$& 0.5 0.5 1')],
    [
      'materials, groups and normals',
      `mtllib C:\\my parts\\\no a b\ng\nusemtl steel\ns off\nvn 0 0 1\nvt 0 0\n${obj}l 1 2\n`,
    ],
    ['continued lines', obj.replace('f 1 2 5 4', 'f 1 2 \\\n5\\\n 4')],
    ['repeated and unused vertices', `${obj.replace('f 1 3 2', 'f 7 3 2')}v 0 0 0\nv 9 9 9\n`],
    ['noise too small to multiply', obj.replace('v 0 0 1', 'v 1e-320 0 1')],
    ['triangles of no area', `${obj}f 1 1 2\nf 3 3 3\n`],
    ['a needle that seals a crack', objOf(needle)],
  ])('reads OBJ with %s', (_, content) => expectWedge(content, 'a.obj'));

  it.each([
    ['no keyword', off.replace('OFF\n', '')],
    ['counts on the first line', off.replace('OFF\n', 'OFF ')],
    ['counts run into the keyword', off.replace('OFF\n', 'OFF')],
    ['no count of edges', off.replace('6 8 0', '6 8')],
    ['colours', off.replace(/^\d .*/gm, '$& 255 0 0 255').replace(/OFF\n.*/, 'COFF\n6 8 12')],
    ['a stated dimension', off.replace('OFF', 'nOFF\n3')],
  ])('reads OFF with %s', (_, content) => expectWedge(content, 'a.off'));
});

describe('a refusal names the file, the place and the cause', () => {
  const { faces, vertices } = wedge;
  const shifted = {
    vertices: [...vertices, ...vertices.map(([x, y, z]) => [x + 0.5, y + 0.25, z + 0.5])],
    faces: [...faces, ...faces.map((face) => face.map((index) => index + 6))],
  };

  it.each([
    ['a.obj', objOf({ vertices, faces: faces.slice(1) }), /^a\.obj, line \d+: .* open along the edge from \(/],
    ['a.obj', objOf({ vertices, faces: faces.with(4, faces[4].toReversed()) }), /^a\.obj, line 11: .* inconsistently/],
    ['a.obj', objOf({ vertices, faces: faces.map((face) => face.toReversed()) }), /^a\.obj, line 7: .* inside out/],
    ['a.obj', objOf(shifted), /^a\.obj, line 1\d: this face crosses the face at line \d+, at \(/],
    ['a.obj', texts['a.obj'].replace('f 1 3 2', 'f 1 3 9'), 'a.obj, line 7: names vertex 9, but there are only 6'],
    ['a.obj', texts['a.obj'].replace('f 1 3 2', 'f 0 2 1'), 'a.obj, line 7: names vertex 0, but OBJ counts from 1'],
    ['a.obj', texts['a.obj'].replace('3 0 0', '3 0 1e999'), 'a.obj, line 2: "1e999" is not a finite number'],
    ['a.obj', texts['a.obj'].replace('3 0 0', '3e200 0 0'), 'a.obj, line 7: a coordinate is beyond the limit'],
    ['a.obj', `cstype bezier\n${texts['a.obj']}`, 'a.obj, line 1: "cstype" is free-form geometry'],
    ['a.off', 'OFF\n999999999999 1 0\n0 0 0\n', 'a.off, line 3: the file is truncated: it ends after 1 of its'],
    ['a.off', texts['a.off'].replace('6 8 0', '6 7 0'), 'a.off, line 16: there are more faces than the 7'],
    ['a.stl', texts['a.stl'].replace('outer', 'inner'), 'a.stl, line 3: expected "outer", but found "inner"'],
    ['a.stl', patched(84 + 50 + 12, 0, 0, 0x80, 0x7f), 'a.stl, triangle 2 (byte 134): corner 1 is not finite'],
    ['a.obj', 'v 0 0 0\nv 1 0 0\nf 1 2 2\n', 'a.obj: none of its faces has any area'],
    ['a.stl', new Uint8Array(), 'a.stl: is empty'],
    ['a.txt', 'dear reader', 'a.txt: is not an STL, OBJ, OFF, PLY, 3MF or STEP file'],
    ['a.step', 'solid a\n', 'a.step: is not a STEP file'],
  ])('%s %#', (name, content, message) => {
    expect(() => read(content, name, { strict: true })).toThrow(FileError);
    expect(() => read(content, name, { strict: true })).toThrow(message);
  });

  it('for a file over the limit', () => {
    expect(() => readSolid(new Uint8Array(MAX_FILE_BYTES + 1), 'a.stl')).toThrow('the limit is 268435456');
  });
});

describe('a mutated file', () => {
  const part = difference(box([0, 0, 0], [3, 3, 2]), box([1, 1, 1], [2, 2, 3]));
  const place = fc.noBias(fc.nat(1e6));
  const words = ['-', '9', '0', '.5', 'e30', 'e-30', 'e-320', ' ', '\n', '#', '/', '\\', '\0', '1', '2', '3'];
  const mutations = [
    (bytes, at, n) => bytes.with(at, n % 256),
    (bytes, at, n) => bytes.toSpliced(at, n % 60),
    (bytes, at, n) => bytes.toSpliced(at, n & 1, ...bytesOf(words[(n >> 1) % words.length])),
    (bytes, at, n) => bytes.toSpliced(at, 0, ...bytes.slice(n % bytes.length).slice(0, 50)),
    // Changing a digit leaves the syntax whole, and so reaches the checks of geometry.
    (bytes, at, n) =>
      bytes.with(
        bytes.findIndex((byte, i) => i >= at && byte >= 48 && byte <= 57),
        48 + (n % 10),
      ),
  ];
  const edits = fc.array(fc.tuple(fc.constantFrom(...mutations), place, place), { minLength: 1, maxLength: 3 });

  it.each(['stl', 'text-stl', 'obj', 'off', 'ply', 'text-ply', '3mf', 'solid'])(
    'gives a valid solid or a clear error: %s',
    (format) => {
      const original = [...writeSolid(part, format)];
      const name = `m.${format.replace('text-', '')}`;
      const property = fc.property(edits, (list) => {
        const bytes = list.reduce((sofar, [mutate, at, n]) => mutate(sofar, at % sofar.length, n), original);
        let result;
        try {
          result = readSolid(Uint8Array.from(bytes), name);
        } catch (error) {
          expect(error).toBeInstanceOf(FileError);
          expect(error.message).not.toMatch(/undefined|\[object/);
          return;
        }
        expect(validate(result).problems).toEqual([]);
      });
      fc.assert(property, { seed: 3, numRuns: 500 });
    },
  );
});
