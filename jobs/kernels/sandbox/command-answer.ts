import { quote } from '../../../corpus/format/errors.js';
import type { Answer, Measures, Mesh, Point } from '../../../corpus/format/index.js';
import { parseGreeting, type Greeting } from './greeting.js';

const SOLID_MEASURES = ['volume', 'area', 'solids', 'faces', 'edges', 'vertices'];
const SURFACE_MEASURES = ['components', 'loops', 'points', 'nodes', 'length'];

const OTHER_KEYS = 'status reason version triangles step tolerance chordTolerance measures centroid valid ms payload';
const LONGEST_VERSION = 100;

export const answerKeys = [...SOLID_MEASURES, ...SURFACE_MEASURES, ...OTHER_KEYS.split(' ')];

type Fields = Record<string, unknown>;

function malformed(problem: string): Error {
  return new Error(`wrote a malformed answer: ${problem}`);
}

/** JSON has no NaN or infinity, and most writers put `null` in their place. The judge refuses those. */
function isFigure(value: unknown): value is number | null {
  return typeof value === 'number' || value === null;
}

function isIndex(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < 2 ** 32;
}

function readTriples(fields: Fields, key: string, accepts: (value: unknown) => boolean, what: string): number[] {
  const rows = fields[key] ?? [];
  if (!Array.isArray(rows)) throw malformed(`"${key}" must be a list`);
  const flat: number[] = [];
  rows.forEach((row: unknown, index) => {
    if (!Array.isArray(row) || row.length !== 3 || !row.every(accepts))
      throw malformed(`${key}[${index}] must be ${what}`);
    flat.push(row[0] ?? NaN, row[1] ?? NaN, row[2] ?? NaN);
  });
  return flat;
}

function readMesh(fields: Fields): Mesh {
  return {
    positions: new Float64Array(readTriples(fields, 'vertices', isFigure, 'three numbers')),
    triangles: new Uint32Array(readTriples(fields, 'triangles', isIndex, 'three vertex indices')),
  };
}

function readAmount(fields: Fields, key: string): number | undefined {
  const value = fields[key] ?? undefined;
  if (value === undefined || (typeof value === 'number' && value >= 0)) return value;
  throw malformed(`"${key}" must be a number that is not negative`);
}

/** Measures stand beside the mesh, or in `measures`: only there can `vertices` be a count. */
function readMeasures(fields: Fields, solid: boolean): Measures {
  const beside = (solid ? SOLID_MEASURES : SURFACE_MEASURES).filter((key) => key in fields && key !== 'vertices');
  const entries = [...beside.map((key) => [key, fields[key]] as const), ...Object.entries(fields.measures ?? {})];
  const measures: Measures = {};
  for (const [key, value] of entries) {
    if (!isFigure(value)) throw malformed(`the measure ${quote(key)} must be a number`);
    if (value !== null && /^[a-z]\w{0,30}$/i.test(key)) measures[key] = value;
  }
  return measures;
}

function readCentroid({ centroid }: Fields): Point | undefined {
  if (centroid === undefined || centroid === null) return undefined;
  const [x, y, z] = readTriples({ centroid: [centroid] }, 'centroid', isFigure, 'three numbers');
  return [x, y, z];
}

function readText(fields: Fields, key: string): string | undefined {
  const value = fields[key] ?? undefined;
  if (value === undefined || typeof value === 'string') return value;
  throw malformed(`"${key}" must be text`);
}

function readVersion(fields: Fields): string | undefined {
  const text = typeof fields.version === 'number' ? String(fields.version) : readText(fields, 'version');
  return text?.trim().slice(0, LONGEST_VERSION) || undefined;
}

function parseObject(line: string): Fields {
  try {
    const value: unknown = JSON.parse(line);
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Fields;
  } catch {
    // Said below.
  }
  throw new Error(`wrote a line that is not a JSON object: ${quote(line)}`);
}

/** Reads one line from an outside kernel, or throws an error that says what is wrong with it. */
export function parseCommandLine(line: string, solid: boolean): Answer | Greeting {
  const fields = parseObject(line);
  const version = readVersion(fields);
  if ('ask' in fields && !('status' in fields)) return parseGreeting({ ...fields, version });
  const { status, reason, valid } = fields;
  const ms = readAmount(fields, 'ms');
  if (status === 'refused' || status === 'unsupported' || status === 'crash') {
    return { status, reason: typeof reason === 'string' ? reason.slice(0, 2000) : 'gave no reason', ms, version };
  }
  if (status !== 'ok') throw malformed('"status" must be "ok", "refused", "unsupported" or "crash"');
  const step = (solid && readText(fields, 'step')) || undefined;
  return {
    status,
    version,
    step,
    tolerance: readAmount(fields, 'tolerance'),
    chordTolerance: readAmount(fields, 'chordTolerance'),
    measures: readMeasures(fields, solid),
    centroid: readCentroid(fields),
    valid: typeof valid === 'boolean' ? valid : undefined,
    ms,
    mesh: (solid && !step) || 'triangles' in fields ? readMesh(fields) : undefined,
    payload: fields.payload,
  };
}
