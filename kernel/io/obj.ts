import type { Vec3 } from '../math/vec3.js';
import { FileError, type MeshFile, type IndexedTriangles } from './mesh.js';
import { decodeText, encodeLines, LineReader, quote } from './text.js';

/** Statements that add nothing to the boundary of a solid. */
const IGNORED = new Set(
  'vt vn vp vc g o s mg p l mtllib usemtl maplib usemap lod bevel c_interp d_interp shadow_obj trace_obj ctech stech'.split(
    ' ',
  ),
);

/** Statements of curves and surfaces. Passing over them would lose a part of the model. */
const FREE_FORM = new Set('cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con'.split(' '));

export const EMPTY_MODEL = 'o empty';

export function parseObj(bytes: Uint8Array, file: string): MeshFile {
  const text = decodeText(bytes);
  const reader = new LineReader(text, file);
  const vertices: Vec3[] = [];
  const faces: number[][] = [];
  const lines: number[] = [];
  for (let words = nextStatement(reader); words; words = nextStatement(reader)) {
    const keyword = words[0].toLowerCase();
    // What follows the coordinates is a colour, or a weight that only free-form geometry uses.
    if (keyword === 'v') vertices.push(reader.point(words, 1));
    else if (keyword === 'f' || keyword === 'fo') {
      faces.push(parseFace(reader, words.slice(1), vertices.length));
      lines.push(reader.line);
    } else if (FREE_FORM.has(keyword)) reader.fail(`${quote(words[0])} is free-form geometry; export polygons instead`);
    else if (!IGNORED.has(keyword)) reader.fail(`${quote(words[0])} is not an OBJ statement`);
  }
  const placeOf = (face: number): string => `line ${lines[face]}`;
  // OBJ has no counts and no closing line, so an empty model is told from a file that was cut short by its name.
  if (faces.length === 0 && text.trim() !== EMPTY_MODEL)
    throw new FileError(file, undefined, 'has no faces: is it truncated?');
  faces.forEach((face, index) => {
    const missing = face.find((corner) => corner >= vertices.length);
    if (missing === undefined) return;
    throw new FileError(file, placeOf(index), `names vertex ${missing + 1}, but there are only ${vertices.length}`);
  });
  return { vertices, faces, placeOf, endsAbruptly: reader.endsAbruptly };
}

/** A backslash at the end of a line of vertices or indices continues it. Elsewhere it may end a Windows path. */
function nextStatement(reader: LineReader): string[] | undefined {
  const words = reader.next();
  if (!words || !/^(v[tnp]?|fo?|l|p)$/i.test(words[0])) return words;
  while (words.at(-1)?.endsWith('\\')) {
    const last = words.pop()?.slice(0, -1);
    if (last) words.push(last);
    for (const word of reader.next() ?? reader.fail('the file is truncated after a backslash')) words.push(word);
  }
  return words;
}

function parseFace(reader: LineReader, corners: readonly string[], verticesSoFar: number): number[] {
  if (corners.length < 3) reader.fail(`a face needs at least 3 corners, but this has ${corners.length}`);
  return corners.map((corner) => {
    const index = reader.integer(corner.split('/', 1)[0], 'a vertex number');
    if (index === 0) reader.fail('names vertex 0, but OBJ counts from 1');
    if (-index > verticesSoFar) reader.fail(`names vertex ${index}, but only ${verticesSoFar} come before it`);
    return index > 0 ? index - 1 : verticesSoFar + index;
  });
}

export function formatObj({ vertices, triangles }: IndexedTriangles): Uint8Array {
  return encodeLines([
    triangles.length > 0 ? 'o brepfarm' : EMPTY_MODEL,
    ...vertices.map((point) => `v ${point.join(' ')}`),
    ...triangles.map((triangle) => `f ${triangle.map((index) => index + 1).join(' ')}`),
  ]);
}
