import { cachedByText, type ShapeOfType } from '../../../corpus/format/index.js';
import { FileError, readStep, type Solid } from '../../../kernel/index.js';
import { unreadablePart } from '../adapter.js';

const partOf = cachedByText((text) => ({ bodies: readStep(text).bodies, solids: [] as Solid[] }));

/** How many placed solids a STEP file has, if the kernel can tell. */
export function countBodies(text: string): number | undefined {
  try {
    return partOf(text).bodies.length;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

/** The placed solids that a `step` shape stands for. Only the first call for each does any work. */
export function solidsOfPart({ text, body }: ShapeOfType<'step'>): Solid[] {
  try {
    const { bodies, solids } = partOf(text);
    if (body !== undefined && body > bodies.length)
      throw unreadablePart(`it has no body ${body}, but ${bodies.length}`);
    const chosen = body === undefined ? [...bodies.keys()] : [body - 1];
    return chosen.map((index) => (solids[index] ??= bodies[index].read().solid));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw unreadablePart([error.place, error.problem].filter(Boolean).join(': '));
  }
}
