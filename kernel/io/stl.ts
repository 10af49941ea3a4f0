import { cross, norm, scale, sub, type Vec3 } from '../math/vec3.js';
import { FileError, type MeshFile, type IndexedTriangles } from './mesh.js';
import { decodeText, encodeLines, LineReader, quote } from './text.js';

const COUNT_OFFSET = 80;
const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;

/** Reads either kind. Stored normals are ignored: exporters often leave them zero, and the order of corners decides. */
export function parseStl(bytes: Uint8Array, file: string): MeshFile {
  return isBinaryStl(bytes) ? parseBinary(bytes, file) : parseText(new LineReader(decodeText(bytes), file));
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

const declaredBytes = (bytes: Uint8Array): number =>
  bytes.length < HEADER_BYTES ? Infinity : HEADER_BYTES + TRIANGLE_BYTES * viewOf(bytes).getUint32(COUNT_OFFSET, true);

export const isWholeBinaryStl = (bytes: Uint8Array): boolean => bytes.length === declaredBytes(bytes);

/** Whether bytes of no known kind could be a binary STL with padding, or with its count left out. */
export const fitsBinaryStl = (bytes: Uint8Array): boolean =>
  declaredBytes(bytes) <= bytes.length || (bytes.length - HEADER_BYTES) % TRIANGLE_BYTES === 0;

/** The first word tells nothing, as many binary headers begin with "solid". */
export function isBinaryStl(bytes: Uint8Array): boolean {
  if (isWholeBinaryStl(bytes)) return true;
  const start = decodeText(bytes.subarray(0, 1024));
  if (/facet\s+normal/i.test(start)) return false;
  return (start === '' && bytes.length > 4) || [...start].some((character) => character < '\t');
}

function parseBinary(bytes: Uint8Array, file: string): MeshFile {
  const view = viewOf(bytes);
  const count = countTriangles(bytes, file);
  const placeOf = (face: number): string => `triangle ${face + 1} (byte ${HEADER_BYTES + TRIANGLE_BYTES * face})`;
  const mesh: MeshFile = { vertices: [], faces: [], placeOf };
  for (let face = 0; face < count; face++) {
    for (let corner = 1; corner <= 3; corner++) {
      const at = HEADER_BYTES + TRIANGLE_BYTES * face + 12 * corner;
      const point: Vec3 = [view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true)];
      if (!point.every(Number.isFinite)) throw new FileError(file, placeOf(face), `corner ${corner} is not finite`);
      mesh.vertices.push(point);
    }
    mesh.faces.push([3 * face, 3 * face + 1, 3 * face + 2]);
  }
  return mesh;
}

function countTriangles(bytes: Uint8Array, file: string): number {
  const fail = (problem: string): never => {
    throw new FileError(file, `byte ${bytes.length}`, problem);
  };
  if (bytes.length < HEADER_BYTES) fail(`the file is truncated: a binary STL's header alone has ${HEADER_BYTES} bytes`);
  const declared = viewOf(bytes).getUint32(COUNT_OFFSET, true);
  const room = (bytes.length - HEADER_BYTES) / TRIANGLE_BYTES;
  const held = Math.floor(room);
  // Exporters that write to a stream cannot go back to fill in the count.
  if ((declared === 0 || declared === 0xffffffff) && held === room) return held;
  if (held < declared) fail(`the file is truncated: its header promises ${declared} triangles, but it holds ${held}`);
  const padded = bytes.subarray(HEADER_BYTES + TRIANGLE_BYTES * declared).every((byte) => byte === 0 || byte === 0x1a);
  if (held > declared && !padded) fail(`its header promises ${declared} triangles, but it holds ${held}`);
  return declared;
}

/** The words of a text STL, whichever way they are spread over lines. */
class Words {
  private rest: string[] = [];

  constructor(readonly reader: LineReader) {}

  peek(): string | undefined {
    if (this.rest.length === 0) this.rest = this.reader.next()?.reverse() ?? [];
    return this.rest.at(-1)?.toLowerCase();
  }

  take(expected: string): string {
    this.peek();
    return this.rest.pop() ?? this.reader.fail(`the file is truncated: it ends where ${expected} should follow`);
  }

  /** Passes over the keyword if it is next. "endloop" may be written "end loop". */
  accept(keyword: string): boolean {
    const first = this.peek();
    const parted = first === 'end' && `end${this.rest.at(-2)?.toLowerCase()}` === keyword;
    if (first !== keyword && !parted) return false;
    this.rest.length -= parted ? 2 : 1;
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.reader.fail(`expected "${keyword}", but found ${quote(this.take(`"${keyword}"`))}`);
  }

  /** Passes over the rest of the line, unless the facets begin on it. */
  skipName(): void {
    const words = this.rest.map((word) => word.toLowerCase());
    const facet = words.findLastIndex((word, index) => word === 'facet' && words[index - 1] === 'normal');
    this.rest.length = facet + 1;
  }
}

function parseText(reader: LineReader): MeshFile {
  const words = new Words(reader);
  const lines: number[] = [];
  const mesh: MeshFile = { vertices: [], faces: [], placeOf: (face) => `line ${lines[face]}` };
  do {
    if (words.peek() !== 'facet') {
      words.expect('solid');
      words.skipName();
    }
    while (!words.accept('endsolid')) {
      if (words.accept('color')) words.skipName();
      else {
        if (words.peek() === undefined) words.expect('endsolid');
        lines.push(reader.line);
        mesh.faces.push(parseFacet(words, mesh.vertices));
      }
    }
    words.skipName();
  } while (words.peek() !== undefined);
  return mesh;
}

function parseFacet(words: Words, vertices: Vec3[]): number[] {
  const coordinate = (): number => words.reader.number(words.take('a coordinate'));
  words.expect('facet');
  if (words.accept('normal')) for (let i = 0; i < 3 && words.peek() !== 'outer'; i++) words.take('a normal');
  words.expect('outer');
  words.expect('loop');
  const corners: number[] = [];
  while (corners.length < 3 || words.peek() === 'vertex') {
    words.expect('vertex');
    corners.push(vertices.push([coordinate(), coordinate(), coordinate()]) - 1);
  }
  words.expect('endloop');
  words.expect('endfacet');
  return corners;
}

/** The normal, and then the corners. */
function facetsOf({ vertices, triangles }: IndexedTriangles): Vec3[][] {
  return triangles.map((triangle) => {
    const [a, b, c] = triangle.map((index) => vertices[index]);
    const normal = cross(sub(b, a), sub(c, a));
    return [scale(normal, 1 / (norm(normal) || 1)), a, b, c];
  });
}

export function formatBinaryStl(mesh: IndexedTriangles): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + TRIANGLE_BYTES * mesh.triangles.length);
  const view = viewOf(bytes);
  bytes.set(new TextEncoder().encode('binary STL from brepfarm'.padEnd(COUNT_OFFSET)));
  view.setUint32(COUNT_OFFSET, mesh.triangles.length, true);
  facetsOf(mesh).forEach((facet, index) => {
    facet.flat().forEach((value, i) => view.setFloat32(HEADER_BYTES + TRIANGLE_BYTES * index + 4 * i, value, true));
  });
  return bytes;
}

export function formatTextStl(mesh: IndexedTriangles): Uint8Array {
  const facets = facetsOf(mesh).flatMap(([normal, ...corners]) => [
    `  facet normal ${normal.map((value) => Number(value.toPrecision(9))).join(' ')}`,
    '    outer loop',
    ...corners.map((corner) => `      vertex ${corner.join(' ')}`),
    '    endloop',
    '  endfacet',
  ]);
  return encodeLines(['solid brepfarm', ...facets, 'endsolid brepfarm']);
}
