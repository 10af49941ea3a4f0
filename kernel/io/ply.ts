import type { Vec3 } from '../math/vec3.js';
import { FileError, type IndexedTriangles, type MeshFile } from './mesh.js';
import { decodeText, encodeLines, LEAST_COORDINATE, LineReader, quote } from './text.js';

const SCALARS = {
  Int8: ['char', 'int8'],
  Uint8: ['uchar', 'uint8'],
  Int16: ['short', 'int16'],
  Uint16: ['ushort', 'uint16'],
  Int32: ['int', 'int32'],
  Uint32: ['uint', 'uint32'],
  Float32: ['float', 'float32'],
  Float64: ['double', 'float64'],
  BigInt64: ['int64'],
  BigUint64: ['uint64'],
};

type Scalar = keyof typeof SCALARS;

interface Property {
  readonly name: string;
  readonly type: Scalar;
  /** For a list, the type of its length. */
  readonly length?: Scalar;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

/** The numbers after the header, in either encoding. */
interface Values {
  /** @param needed false for a value that is passed over, and so may be anything */
  next(type: Scalar, needed: boolean): number;
  /** In text, what is left of an item's line is dropped: exporters write more there than they declare. */
  endItem(): void;
  /** Where the next value stands. */
  place(): string;
  /** Whether anything is left that is not padding. */
  hasMore(): boolean;
}

const MOST_HEADER_BYTES = 2 ** 20;

export function parsePly(bytes: Uint8Array, file: string): MeshFile {
  // One character a byte, so that the header's length can be told whatever its comments are written in.
  const start = new TextDecoder('latin1').decode(bytes.subarray(0, MOST_HEADER_BYTES));
  const binary = /^\s*format\s+binary_(little|big)_endian/im.exec(start);
  const end = /^[ \t]*end_header[ \t]*(?:\r\n|\n|\r)/im.exec(start);
  const offset = binary && end && binary.index < end.index ? end.index + end[0].length : undefined;
  const reader = new LineReader(decodeText(bytes.subarray(0, offset)), file);
  const elements = parseHeader(reader, offset !== undefined);
  const littleEndian = binary?.[1].toLowerCase() === 'little';
  const values = offset === undefined ? textValues(reader) : binaryValues(bytes, offset, littleEndian, file);
  return { ...parseBody(elements, values, file), endsAbruptly: offset === undefined && reader.endsAbruptly };
}

function parseHeader(reader: LineReader, isBinary: boolean): Element[] {
  const next = (): string[] =>
    (reader.next() ?? reader.fail('the file is truncated: it ends before "end_header"')).map((word) =>
      word.toLowerCase(),
    );
  const scalar = (word = ''): Scalar =>
    (Object.keys(SCALARS) as Scalar[]).find((type) => SCALARS[type].includes(word)) ??
    reader.fail(`${quote(word)} is not a type of number`);
  const [magic] = next();
  if (magic !== 'ply') reader.fail(`expected "ply", but found ${quote(magic)}`);
  const elements: Element[] = [];
  let format = '';
  for (let [keyword, ...words] = next(); keyword !== 'end_header'; [keyword, ...words] = next()) {
    if (keyword === 'format') {
      [format = ''] = words;
      if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) reader.fail(`${quote(format)} is not a PLY format`);
    } else if (keyword === 'element') {
      const count = reader.integer(words[1] ?? '', 'a count');
      if (count < 0) reader.fail('a count is negative');
      elements.push({ name: words[0], count, properties: [] });
    } else if (keyword === 'property') {
      const { properties } = elements.at(-1) ?? reader.fail('a property comes before any element');
      const isList = words[0] === 'list';
      const [type, name = ''] = words.slice(isList ? 2 : 0);
      properties.push({ name, type: scalar(type), length: isList ? scalar(words[1]) : undefined });
    }
    // Anything else is a comment, with or without its keyword.
  }
  if (format === '') reader.fail('the header has no "format" line');
  if (format !== 'ascii' && !isBinary) reader.fail('the file is truncated, or is binary and was saved as text');
  return elements;
}

function textValues(reader: LineReader): Values {
  let words: string[] = [];
  const hasMore = (): boolean => words.length > 0 || (words = reader.next()?.reverse() ?? []).length > 0;
  return {
    next(_type, needed) {
      if (!hasMore()) reader.fail('the file is truncated: it holds less than its header promises');
      const word = words.pop() as string;
      return needed ? reader.number(word) : 0;
    },
    endItem: () => (words = []),
    place: () => (hasMore(), `line ${reader.line}`),
    hasMore,
  };
}

function binaryValues(bytes: Uint8Array, start: number, littleEndian: boolean, file: string): Values {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const sizes = new Map(Object.keys(SCALARS).map((type) => [type, Number(type.replace(/\D+/, '')) / 8]));
  let at = start;
  return {
    next(type, needed) {
      const end = at + (sizes.get(type) as number);
      if (end > bytes.length)
        throw new FileError(
          file,
          `byte ${bytes.length}`,
          'the file is truncated: it holds less than its header promises',
        );
      const value = needed ? Number(view[`get${type}`](at, littleEndian)) : 0;
      if (!Number.isFinite(value)) throw new FileError(file, `byte ${at}`, 'a number is not finite');
      at = end;
      return Math.abs(value) < LEAST_COORDINATE ? 0 : value;
    },
    endItem: () => undefined,
    place: () => `byte ${at}`,
    hasMore: () => bytes.subarray(at).some((byte) => byte > 0x20),
  };
}

function parseBody(elements: readonly Element[], values: Values, file: string): MeshFile {
  const vertices: Vec3[] = [];
  const faces: number[][] = [];
  const places: string[] = [];
  const vertexCount = elements.find(({ name }) => name === 'vertex')?.count ?? 0;
  for (const { name, count, properties } of elements) {
    const wanted = columnsOf(name, properties);
    if (count > 0 && wanted.includes(-1)) {
      throw new FileError(
        file,
        'header',
        `the element "${name}" lacks ${name === 'vertex' ? 'x, y or z' : 'the list "vertex_indices"'}`,
      );
    }
    for (let item = 0; item < count && properties.length > 0; item++) {
      const place = values.place();
      const fail = (problem: string): never => {
        throw new FileError(file, place, problem);
      };
      const row = properties.map(({ type, length }, column) => {
        const size = length ? values.next(length, true) : 1;
        if (!Number.isInteger(size) || size < 0) fail(`a list cannot have ${size} entries`);
        const list: number[] = [];
        while (list.length < size) list.push(values.next(type, wanted.includes(column)));
        return list;
      });
      values.endItem();
      if (name === 'vertex') vertices.push([row[wanted[0]][0], row[wanted[1]][0], row[wanted[2]][0]]);
      else if (wanted.length > 0) {
        for (const face of name === 'face' ? [row[wanted[0]]] : trianglesOfStrips(row[wanted[0]])) {
          if (face.length < 3) fail(`a face needs at least 3 corners, but this has ${face.length}`);
          const missing = face.find((index) => !(Number.isInteger(index) && index >= 0 && index < vertexCount));
          if (missing !== undefined) fail(`names vertex ${missing}, but they are 0 to ${vertexCount - 1}`);
          faces.push(face);
          places.push(place);
        }
      }
    }
  }
  if (values.hasMore()) throw new FileError(file, values.place(), 'there is more than the header promises');
  if (faces.length === 0 && vertices.length > 0)
    throw new FileError(file, undefined, 'is a cloud of points, with no faces');
  return { vertices, faces, placeOf: (face) => places[face] };
}

/** The places of the properties that bound a solid, with -1 for one that is missing. */
function columnsOf(element: string, properties: readonly Property[]): number[] {
  if (element === 'vertex')
    return ['x', 'y', 'z'].map((axis) => properties.findIndex(({ name, length }) => name === axis && !length));
  if (element !== 'face' && element !== 'tristrips') return [];
  return [properties.findIndex(({ name, length }) => /^vertex_ind(ices|ex)$/.test(name) && length)];
}

/** -1 ends a strip, and in a strip every other triangle is listed backwards. */
function trianglesOfStrips(list: readonly number[]): number[][] {
  let start = 0;
  return list.flatMap((index, i) => {
    if (index === -1) start = i + 1;
    if (i < start + 2) return [];
    return [(i - start) % 2 === 0 ? [list[i - 2], list[i - 1], index] : [list[i - 1], list[i - 2], index]];
  });
}

function headerOf({ vertices, triangles }: IndexedTriangles, format: string): string[] {
  return [
    'ply',
    `format ${format} 1.0`,
    `element vertex ${vertices.length}`,
    ...['x', 'y', 'z'].map((axis) => `property double ${axis}`),
    `element face ${triangles.length}`,
    'property list uchar int vertex_indices',
    'end_header',
  ];
}

export function formatTextPly(mesh: IndexedTriangles): Uint8Array {
  return encodeLines([
    ...headerOf(mesh, 'ascii'),
    ...mesh.vertices.map((point) => point.join(' ')),
    ...mesh.triangles.map((triangle) => `3 ${triangle.join(' ')}`),
  ]);
}

export function formatBinaryPly(mesh: IndexedTriangles, littleEndian = true): Uint8Array {
  const header = encodeLines(headerOf(mesh, `binary_${littleEndian ? 'little' : 'big'}_endian`));
  const firstFace = header.length + 24 * mesh.vertices.length;
  const bytes = new Uint8Array(firstFace + 13 * mesh.triangles.length);
  const view = new DataView(bytes.buffer);
  bytes.set(header);
  mesh.vertices.forEach((point, i) =>
    point.forEach((value, axis) => view.setFloat64(header.length + 24 * i + 8 * axis, value, littleEndian)),
  );
  mesh.triangles.forEach((triangle, i) => {
    bytes[firstFace + 13 * i] = 3;
    triangle.forEach((vertex, corner) => view.setInt32(firstFace + 13 * i + 1 + 4 * corner, vertex, littleEndian));
  });
  return bytes;
}
