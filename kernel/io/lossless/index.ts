import type { Making } from '../../polyhedra/boolean/report.js';
import type { History } from '../../topology/history.js';
import { Solid } from '../../topology/solid.js';
import { FileError } from '../mesh.js';
import { decodeText, encodeLines } from '../text.js';
import { loadCurved, saveCurved, type CurvedRecord } from './curved.js';
import { loadFirstCurved, type FirstCurvedRecord } from './first-curved.js';
import { loadPlanar, savePlanar, type PlanarRecord } from './planar.js';

export const FORMAT_NAME = 'brepfarm solid';

/** Raise it with any change to the records, and keep reading every earlier one. */
const VERSION = 2;

interface Content {
  body: PlanarRecord | CurvedRecord | FirstCurvedRecord;
  making?: Making;
  history?: History;
}

/** JSON has no infinities and no negative zero. */
const SPECIAL_NUMBERS = new Map([
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
  ['-0', -0],
]);

function spell(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return '-0';
  return value === Infinity || value === -Infinity ? String(value) : value;
}

/** FNV-1a, over the content as `JSON.stringify` writes it, so that indenting the file does no harm. */
function checksumOf(json: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < json.length; i++) hash = Math.imul(hash ^ json.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

export function formatLossless({ body, making, history }: Solid): Uint8Array {
  const content: Content = {
    body: body.kind === 'planar' ? savePlanar(body) : saveCurved(body),
    making,
    history: history?.(),
  };
  const json = JSON.stringify(content, spell);
  return encodeLines([
    `{"format":"${FORMAT_NAME}","version":${VERSION},"checksum":"${checksumOf(json)}","solid":`,
    `${json}}`,
  ]);
}

/** The checksum vouches that the records are as this kernel wrote them, which is why they are not checked again. */
export function parseLossless(bytes: Uint8Array, file: string): Solid {
  const fail = (problem: string): never => {
    throw new FileError(file, undefined, problem);
  };
  const text = decodeText(bytes);
  let document: { format?: unknown; version?: unknown; checksum?: unknown; solid?: unknown } | null;
  let json: string;
  try {
    document = JSON.parse(text) as typeof document;
    json = JSON.stringify(document?.solid ?? null);
  } catch (error) {
    const closed = text.split('{').length === text.split('}').length;
    return fail(
      closed ? `is not JSON: ${(error as Error).message}` : 'is truncated or damaged: its braces do not close',
    );
  }
  if (document?.format !== FORMAT_NAME) return fail(`is not a saved solid: it lacks "format": "${FORMAT_NAME}"`);
  if (typeof document.version !== 'number') return fail('is damaged: it lacks its "version"');
  if (!Number.isInteger(document.version) || document.version < 1 || document.version > VERSION) {
    return fail(`has version ${document.version} of the format, and this release reads up to ${VERSION}`);
  }
  if (document.checksum !== checksumOf(json)) return fail('is damaged or was edited: its checksum does not match');
  const { body, making, history } = JSON.parse(json, (_key, value: unknown) =>
    typeof value === 'string' ? (SPECIAL_NUMBERS.get(value) ?? value) : value,
  ) as Content;
  const loaded =
    body.kind === 'planar' ? loadPlanar(body) : 'resolution' in body ? loadCurved(body) : loadFirstCurved(body);
  return new Solid(loaded, making, () => history);
}
