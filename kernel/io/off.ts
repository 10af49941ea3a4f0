import { scale, type Vec3 } from '../math/vec3.js';
import type { MeshFile, IndexedTriangles } from './mesh.js';
import { decodeText, encodeLines, LineReader, quote } from './text.js';

/**
 * The prefixes announce texture coordinates, colours, normals, a fourth coordinate and a stated dimension. Some data
 * sets run the count of vertices into the keyword.
 */
export const OFF_KEYWORD = /^(?:ST)?C?N?C?(4?)n?OFF(\d*)$/i;

export function parseOff(bytes: Uint8Array, file: string): MeshFile {
  const reader = new LineReader(decodeText(bytes), file);
  const { vertexCount, faceCount, homogeneous } = parseHeader(reader);
  const lines: number[] = [];
  const mesh: MeshFile = { vertices: [], faces: [], placeOf: (face) => `line ${lines[face]}` };
  const nextOf = (done: number, count: number, items: string): string[] =>
    reader.next() ?? reader.fail(`the file is truncated: it ends after ${done} of its ${count} ${items}`);
  while (mesh.vertices.length < vertexCount) {
    mesh.vertices.push(parseVertex(reader, nextOf(mesh.vertices.length, vertexCount, 'vertices'), homogeneous));
  }
  while (mesh.faces.length < faceCount) {
    mesh.faces.push(parseFace(reader, nextOf(mesh.faces.length, faceCount, 'faces'), vertexCount));
    lines.push(reader.line);
  }
  const { endsAbruptly } = reader;
  // A list of edges may follow. Anything longer is a face that the header left out.
  for (let words = reader.next(); words; words = reader.next()) {
    if (words.length > 3) reader.fail(`there are more faces than the ${faceCount} that the header promises`);
  }
  return { ...mesh, endsAbruptly };
}

function parseHeader(reader: LineReader): { vertexCount: number; faceCount: number; homogeneous: boolean } {
  const more = (): string[] => reader.next() ?? reader.fail('the file is truncated: it ends before its counts');
  let words = more();
  const keyword = OFF_KEYWORD.exec(words[0]);
  if (!keyword && !/^\d/.test(words[0])) reader.fail(`expected "OFF", but found ${quote(words[0])}`);
  if (keyword) words = [keyword[2], ...words.slice(1)].filter((word) => word !== '');
  if (words[0]?.toUpperCase() === 'BINARY') reader.fail('this is a binary OFF file; export it as text');
  if (words.length === 0) words = more();
  // In "nOFF", the dimension comes before the counts. In "NOFF" the counts come at once.
  if (/nOFF/i.test(keyword?.[0] ?? '') && (words.length === 1 || words.length === 4)) {
    if (words[0] !== '3') reader.fail(`the points have ${quote(words[0])} dimensions, and a solid needs 3`);
    words = words.length > 1 ? words.slice(1) : more();
  }
  if (words.length < 2) reader.fail('expected the counts of vertices and faces');
  const [vertexCount, faceCount] = words.slice(0, 2).map((word) => reader.integer(word, 'a count'));
  if (vertexCount < 0 || faceCount < 0) reader.fail('a count is negative');
  return { vertexCount, faceCount, homogeneous: keyword?.[1] === '4' };
}

function parseVertex(reader: LineReader, words: readonly string[], homogeneous: boolean): Vec3 {
  const point = reader.point(words, 0);
  if (!homogeneous) return point;
  const divided = scale(point, 1 / reader.number(words[3] ?? ''));
  return divided.every(Number.isFinite) ? divided : reader.fail('the vertex lies at infinity');
}

/** What follows the corners is a colour. */
function parseFace(reader: LineReader, words: string[], vertexCount: number): number[] {
  const size = reader.integer(words[0], 'a count of corners');
  if (size < 3) reader.fail(`a face needs at least 3 corners, but this has ${size}`);
  // Some writers break a face over several lines.
  while (words.length <= size) {
    const more =
      reader.next() ??
      reader.fail(`the file is truncated: the face promises ${size} corners, but lists ${words.length - 1}`);
    for (const word of more) words.push(word);
  }
  return words.slice(1, size + 1).map((word) => {
    const index = reader.integer(word, 'a vertex number');
    if (index < 0 || index >= vertexCount) reader.fail(`names vertex ${index}, but they are 0 to ${vertexCount - 1}`);
    return index;
  });
}

export function formatOff({ vertices, triangles }: IndexedTriangles): Uint8Array {
  return encodeLines([
    'OFF',
    `${vertices.length} ${triangles.length} 0`,
    ...vertices.map((point) => point.join(' ')),
    ...triangles.map((triangle) => `3 ${triangle.join(' ')}`),
  ]);
}
