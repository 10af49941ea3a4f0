import { basename } from 'node:path';
import { CaseError, limits, type ShapeOfType, type SolidCase } from '../../corpus/format/index.js';
import { readInputFile } from './meshes.js';

/** A STEP file, as far as it must be read to make cases of it. Its solids are left to each kernel's own reader. */
export interface StepPart {
  path: string;
  text: string;
  /** How many placed solids it has, if its structure could be followed. */
  bodies?: number;
}

export const isStepPath = (path: string): boolean => /\.(step|stp|p21)$/i.test(path);

export const readStepPart = async (path: string): Promise<StepPart> =>
  stepPartOf(await readInputFile(path, limits.partBytes), path);

/** Throws a `CaseError` for what is no whole STEP file. A fault within it is for each kernel to find, or to get past. */
export async function stepPartOf(bytes: Uint8Array, path: string): Promise<StepPart> {
  const { decodeText, countBodies } = await import('../kernels/native/files.js');
  const text = decodeText(bytes);
  const fail = (problem: string, offset: number): never => {
    throw new CaseError(problem, [], { file: path, line: text.slice(0, offset).split(/\r\n?|\n/).length });
  };
  if (!/ISO-10303-21\s*;/i.test(text)) fail('this is not a STEP file, which begins with ISO-10303-21;', 0);
  if (text.includes('\0')) fail('a NUL stands in the text: the file is damaged', text.indexOf('\0'));
  if (!/END-ISO-10303-21|ENDSEC\s*;\s*$/i.test(text)) {
    const last = /#\d+(?=\s*=[^=]*$)/.exec(text.slice(-10_000))?.[0];
    fail(`the file is cut short${last ? ` at ${last}` : ''}: it has no END-ISO-10303-21`, text.trimEnd().length);
  }
  return { path, text, bodies: countBodies(text) };
}

/** One placed solid of a part, or the union of all. */
export function shapeOfPart({ path, text, bodies }: StepPart, body?: number): ShapeOfType<'step'> {
  if (body === undefined) return { type: 'step', text };
  if (bodies !== undefined && body > bodies)
    throw new CaseError(`there is no body ${body}: its placed solids are 1 to ${bodies}`, [], { file: path });
  return { type: 'step', text, body };
}

/** A case for each placed solid. */
export function casesOfBodies(
  part: StepPart,
  name = basename(part.path),
): (SolidCase & { model: ShapeOfType<'step'> })[] {
  const { bodies = 1 } = part;
  if (bodies === 1) return [{ name, model: shapeOfPart(part) }];
  return Array.from({ length: bodies }, (_, index) => ({
    name: `${name}#${index + 1}`,
    model: shapeOfPart(part, index + 1),
  }));
}
