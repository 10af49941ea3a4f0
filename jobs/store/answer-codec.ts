// A stored answer is a version byte and then, deflated: the length of a JSON header in four bytes, the header, the
// mesh's positions as float64, and its triangles as uint32. All numbers are little-endian.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Answer } from '../../corpus/format/index.js';
import { FarmError } from '../errors.js';

const VERSION = 1;
/** A larger mesh or B-rep is left out: the case is kept, so it can be made again. */
export const MESH_LIMIT_BYTES = 16 << 20;

interface Header {
  answer: Omit<Answer, 'mesh'>;
  positions?: number;
}

const bytesOf = (array: Float64Array | Uint32Array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function encodeAnswer({ mesh, ...answer }: Answer): Buffer {
  if ((answer.step?.length ?? 0) > MESH_LIMIT_BYTES) delete answer.step;
  const kept = mesh && mesh.positions.byteLength + mesh.triangles.byteLength <= MESH_LIMIT_BYTES ? mesh : undefined;
  const header = Buffer.from(JSON.stringify({ answer, positions: kept?.positions.length } satisfies Header));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(header.length);
  const arrays = kept ? [bytesOf(kept.positions), bytesOf(kept.triangles)] : [];
  return Buffer.concat([Buffer.of(VERSION), deflateRawSync(Buffer.concat([length, header, ...arrays]), { level: 1 })]);
}

export function decodeAnswer(data: Uint8Array): Answer {
  if (data[0] !== VERSION) throw new FarmError(`this answer was stored by a later brepfarm, in format ${data[0]}`);
  const body = inflateRawSync(data.subarray(1));
  const meshStart = 4 + body.readUInt32LE();
  const { answer, positions } = JSON.parse(body.toString('utf8', 4, meshStart)) as Header;
  if (positions === undefined) return answer;
  const copy = (start: number, end?: number) => new Uint8Array(body.subarray(start, end)).buffer;
  const split = meshStart + 8 * positions;
  const mesh = { positions: new Float64Array(copy(meshStart, split)), triangles: new Uint32Array(copy(split)) };
  return { ...answer, mesh };
}
