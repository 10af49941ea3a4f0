import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { areEqual, boundingBox, box, FileError, measure, readSolid, validate, writeSolid } from '../index.js';
import { bytesOf, textOf } from './testing/samples.js';

const block = box([0, 0, 0], [1, 2, 3]);
const volumeOf = (content, name?) =>
  measure(readSolid(typeof content === 'string' ? bytesOf(content) : content, name)).volume;

it.each(['ply', 'big-endian-ply', 'text-ply', '3mf'])(
  '%s gives back every digit, whatever the file is called',
  (format) => {
    const turned = block.rotate([1, 2, 3], 40);
    const copy = readSolid(writeSolid(turned, format), 'wrong.stl');
    expect([areEqual(copy, turned), boundingBox(copy)]).toEqual([true, boundingBox(turned)]);
  },
);

describe('PLY', () => {
  const header = (format, faces = 'face 4\nproperty list uchar short vertex_index') =>
    `ply\nformat ${format} 1.0\ncomment pièce\nelement vertex 4\nproperty uchar red\nproperty float z\nproperty int16 x\n` +
    `property double y\nelement ${faces}\nelement edge 1\nproperty list uint8 uint8 ends\nend_header\n`;
  const points = '9 0 0 0\n9 0 3 0\n9 0 0 2\n9 1 0 0\n';
  const text = `${header('ascii')}${points}3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n2 0 1\n`;

  it('takes properties by name, and passes over the rest', () => expect(volumeOf(text)).toBeCloseTo(1, 12));

  it('reads strips', () => {
    const strips = header('ascii', 'tristrips 1\nproperty list int int vertex_indices');
    expect(volumeOf(`${strips}${points}9 2 1 0 3 -1 0 3 2 1\n2 0 1\n`)).toBeCloseTo(1, 12);
  });

  it.each(['BE', 'LE'])('reads mixed binary types: %s', (order) => {
    const value = (type, size, x) => {
      const bytes = Buffer.alloc(size);
      bytes[`write${type}${order}`](x);
      return [...bytes];
    };
    const rows = text
      .split('end_header\n')[1]
      .split('\n')
      .map((line) => line.split(' ').map(Number));
    const body = [
      ...rows
        .slice(0, 4)
        .flatMap(([red, z, x, y]) => [red, ...value('Float', 4, z), ...value('Int16', 2, x), ...value('Double', 8, y)]),
      ...rows
        .slice(4, 8)
        .flatMap(([count, ...corners]) => [count, ...corners.flatMap((corner) => value('Int16', 2, corner))]),
      ...rows[8],
    ];
    const start = header(`binary_${order === 'BE' ? 'big' : 'little'}_endian`).replaceAll('\n', '\r\n');
    const file = Buffer.concat([bytesOf(start), Buffer.from(body)]);
    expect(volumeOf(file)).toBeCloseTo(1, 12);
    for (let length = 4; length < file.length; length += 5)
      expect(() => volumeOf(file.subarray(0, length), 'a.ply')).toThrow('truncated');
  });

  it.each([
    [text.replace('3 1 2 3', '3 1 2 4'), 'a.ply, line 21: names vertex 4, but they are 0 to 3'],
    [text.replace('vertex 4', 'vertex 999999999999'), 'truncated'],
    [text.replace('face 4', 'face 3'), 'there is more than the header promises'],
    [text.replace('float z', 'float w'), 'lacks x, y or z'],
    [text.replace('float z', 'half z'), 'a.ply, line 6: "half" is not a type of number'],
  ])('is refused with the place and the cause %#', (content, message) =>
    expect(() => volumeOf(content, 'a.ply')).toThrow(message),
  );
});

describe('3MF', () => {
  const parts = unzipSync(writeSolid(block, '3mf'));
  const ROOT = '3D/3dmodel.model';
  const model = textOf(parts[ROOT]);
  const packed = (text, others = {}) =>
    zipSync({ ...parts, [ROOT]: typeof text === 'string' ? strToU8(text) : text, ...others });
  const building = (objects, items) =>
    model.replace(/<\/resources>[^]*/, `${objects}</resources><build>${items}</build></model>`);
  const group = (id, ...components) =>
    `<object id="${id}"><components>${components.map((each) => `<component ${each}/>`).join('')}</components></object>`;

  it('is read in millimetres', () =>
    expect(volumeOf(packed(model.replace('millimeter', 'inch')))).toBeCloseTo(6 * 25.4 ** 3, 6));

  it('places components within items, mirrored or not, and unites them', () => {
    const pair = group(2, 'objectid="1"', 'objectid="1" transform="-1 0 0 0 1 0 0 0 1 1.5 0 0"');
    const solid = readSolid(packed(building(pair, '<item objectid="2" transform="0 1 0 -1 0 0 0 0 2 10 0 0"/>')));
    expect([measure(solid).volume, boundingBox(solid)]).toEqual([18, { min: [8, 0, 0], max: [10, 1.5, 6] }]);
  });

  it('finds objects in other parts', () => {
    const root = building(group(2, 'objectid="1" p:path="/3D/Objects/a%20b.model"'), '<item objectid="2"/>');
    const other = strToU8(model.replaceAll('z="3"', 'z="5"'));
    expect(volumeOf(packed(root, { '3d/objects/A B.model': other }))).toBe(10);
  });

  it.each([
    ['a byte-order mark and CRLF', `\ufeff${model.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${model}`, 'utf16le')],
    ['prefixes and single quotes', model.replace(/<(\/?)(?=\w)/g, '<$1m:').replaceAll('"', "'")],
    ['decimal commas', model.replaceAll('y="2"', 'y="2,0"')],
  ])('reads with %s', (_, text) => expect(volumeOf(packed(text))).toBe(6));

  const doubling = Array.from({ length: 40 }, (_, i) =>
    group(i + 2, `objectid="${i + 1}"`, `objectid="${i + 1}"`),
  ).join('');
  const bomb = () => {
    const bytes = Buffer.from(packed(model, { [ROOT]: [new Uint8Array(3e5), { level: 0 }] }));
    bytes.writeUInt32LE(3e8, bytes.lastIndexOf('PK\x01\x02') + 24);
    return bytes;
  };
  const damaged = () => {
    const bytes = Buffer.from(zipSync(parts, { level: 0 }));
    return bytes.fill('4', bytes.indexOf('z="3"') + 3, bytes.indexOf('z="3"') + 4);
  };

  it.each([
    [() => packed(model.replace('v1="0"', 'v1="8"')), /a\.3mf, 3d\/3dmodel\.model, line \d+: names vertex "8"/],
    [() => packed(model.replace('millimeter', 'furlong')), '"furlong" is not one of the units'],
    [() => packed(model.replace('</mesh>', '<b:beamlattice/></mesh>')), '<beamlattice> belongs to an extension'],
    [() => packed(building(group(2, 'objectid="2"'), '<item objectid="2"/>')), 'components hold themselves'],
    [() => packed(building(doubling, '<item objectid="41"/>')), 'and the limit is 5000000'],
    [() => packed(model.slice(0, -20)), 'is not well-formed XML'],
    [() => packed(model).subarray(0, 400), 'the zip is truncated'],
    [() => zipSync({ 'a.txt': new Uint8Array(9) }), 'holds no 3MF model'],
    [bomb, 'and the limit is 268435456'],
    [damaged, 'its checksum does not match'],
  ])('is refused with the place and the cause %#', (content, message) => {
    expect(() => readSolid(content(), 'a.3mf')).toThrow(message);
  });

  it('gives a valid solid or a clear error when its model is mutated', () => {
    const text = building(
      group(2, 'objectid="1" transform="1 0 0 0 1 0 0 0 1 .5 1 1"'),
      '<item objectid="1"/><item objectid="2"/>',
    );
    const digits = [...text.matchAll(/(?<=[" ])\d/g)].map(({ index }) => index);
    const edit = fc.tuple(
      fc.oneof(fc.noBias(fc.nat(text.length)), fc.constantFrom(...digits)),
      fc.constantFrom('', '0', '2', '-1', '1e30', '1e300', '<', '"', '&'),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      const mutated = edits.reduce((sofar, [at, word]) => sofar.slice(0, at) + word + sofar.slice(at + 1), text);
      let solid;
      try {
        solid = readSolid(packed(mutated), 'a.3mf');
      } catch (error) {
        return void expect(error).toBeInstanceOf(FileError);
      }
      expect(validate(solid).problems).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

it.each([
  ['a.glb', `glTF\x02${'\0'.repeat(200)}`, 'a.glb: is a glTF file, which is not read'],
  ['a.stl', `Kaydara FBX Binary  ${'\0'.repeat(200)}`, 'a.stl: is an FBX file'],
  ['a.stl', '<!DOCTYPE html>\n<html>', 'a.stl: is a web page'],
  ['a.SLDPRT', '\x01'.repeat(300), "is a CAD program's own file"],
  ['a.bin', '\x01'.repeat(300), 'is not an STL, OBJ, OFF, PLY, 3MF or STEP file'],
])('a format that is not read is named: %s %#', (name, content, message) => {
  expect(() => volumeOf(content, name)).toThrow(message);
});
