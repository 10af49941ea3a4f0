import { union } from '../../../boolean/operations.js';
import { SewingError, type NoteRepair } from '../../../heal/draft.js';
import { sewFaces } from '../../../heal/sew.js';
import { memoised } from '../../../math/collections.js';
import type { Solid } from '../../../topology/solid.js';
import { FileError, requireReadableSize } from '../../mesh.js';
import { decodeText } from '../../text.js';
import { placedItems, SOLIDS, type PlacedItem } from './assembly.js';
import type { Entity } from './entity.js';
import { Exchange } from './exchange.js';
import { FaceReader } from './faces.js';
import { unitsOf } from './units.js';

/** A remark on one entity of a STEP file. */
export interface StepNote {
  readonly entity: number;
  readonly note: string;
}

/** A solid of a STEP file, in one of the places where it stands. */
export interface StepBody {
  /** Its product's, or else its own. It may be empty. */
  readonly name: string;
  /** The number of the entity that holds it. */
  readonly entity: number;
  /**
   * Builds it, in millimetres and in its place. The work is done once for all the places of one solid.
   * @throws FileError with the entity's number and the cause
   */
  read(): { readonly solid: Solid; readonly mended: readonly StepNote[] };
}

export interface StepFile {
  /** Depth first through the assembly. There is at least one. */
  readonly bodies: readonly StepBody[];
  /** What has a shape but is no part of any body. */
  readonly skipped: readonly StepNote[];
}

const SURFACE_MODEL = 'SHELL_BASED_SURFACE_MODEL';

/**
 * Lists the solids of a STEP file (AP203, AP214 or AP242) without building them.
 * @param file its name, for messages
 * @throws FileError with the place and the cause
 */
export function readStep(content: Uint8Array | ArrayBuffer | string, file = 'input'): StepFile {
  const bytes = content instanceof ArrayBuffer ? new Uint8Array(content) : content;
  requireReadableSize(bytes, file);
  const exchange = new Exchange(typeof bytes === 'string' ? bytes.replace(/^\ufeff/, '') : decodeText(bytes), file);
  const placed = placedItems(exchange);
  const solids = placed.filter(({ item }) => item.is(...SOLIDS)).map((each) => [each]);
  const groups = solids.length > 0 ? solids : surfaceModelsOf(placed);
  const skipped = skippedIn(exchange, placed, new Set(groups.flat().map(({ item }) => item)));
  if (groups.length === 0) {
    const instead = skipped.slice(0, 3).map(({ entity, note }) => `; #${entity} is ${note}`);
    throw new FileError(file, undefined, `holds no solid${instead.join('')}`);
  }
  const builtIn = memoised<Entity, Map<Entity, ReturnType<StepBody['read']>>>(() => new Map());
  const bodies = groups.map((group): StepBody => {
    const [{ item, representation, product, placement }] = group;
    const read: StepBody['read'] = () => {
      const built = builtIn(representation).get(item) ?? build(group, exchange);
      builtIn(representation).set(item, built);
      return placement ? { ...built, solid: item.blamedFor(() => built.solid.transform(placement)) } : built;
    };
    return { name: product || item.attributes('REPRESENTATION_ITEM', 0)[0].text().trim(), entity: item.id, read };
  });
  return { bodies, skipped };
}

/** @throws RefusalError if the solids are sound, but their union cannot be vouched for */
export function solidOfStep(bytes: Uint8Array, file: string): Solid {
  const solids = readStep(bytes, file).bodies.map((body) => body.read().solid);
  return solids.length === 1 ? solids[0] : union(solids);
}

/** Some exporters write a solid as the loose sheets of its boundary. Those of one representation are one body. */
function surfaceModelsOf(placed: readonly PlacedItem[]): PlacedItem[][] {
  const groups: PlacedItem[][] = [];
  for (const each of placed.filter(({ item }) => item.is(SURFACE_MODEL))) {
    const last = groups.at(-1);
    if (last?.[0].representation === each.representation && last[0].placement === each.placement) last.push(each);
    else groups.push([each]);
  }
  return groups;
}

function skippedIn(exchange: Exchange, placed: readonly PlacedItem[], used: ReadonlySet<Entity>): StepNote[] {
  const items = new Set(placed.map(({ item }) => item));
  const others = [...items].filter((item) => !used.has(item));
  const strays = exchange.all(...SOLIDS).filter((solid) => !items.has(solid));
  const elsewhere = exchange.all('DOCUMENT_FILE').map((document) => ({
    entity: document.id,
    note: `a reference to another file, ${JSON.stringify(document.attributes('DOCUMENT', 0)[0].text())}`,
  }));
  return [
    ...strays.map(({ id }) => ({ entity: id, note: 'a solid that belongs to no product' })),
    ...elsewhere,
    ...others.map(({ id, type }) => ({ entity: id, note: `${type}, which is not a solid with exact faces` })),
  ];
}

function build(group: readonly PlacedItem[], exchange: Exchange): ReturnType<StepBody['read']> {
  const [{ item, representation }] = group;
  const mended: StepNote[] = [];
  const mend: NoteRepair = (entity, note) => mended.push({ entity, note });
  const units = unitsOf(representation);
  if (units.isAssumed) mend(representation.id, 'took millimetres, since it names no unit of length');
  const reader = new FaceReader(units, mend);
  const faces = group.flatMap((each) => reader.facesOf(each.item));
  if (faces.length === 0) item.fail('has no face with any area');
  return item.blamedFor(() => {
    try {
      return { solid: sewFaces(faces, units.uncertainty, mend), mended };
    } catch (error) {
      if (error instanceof SewingError) exchange.fail(error.source, `this face ${error.problem}`);
      throw error;
    }
  });
}
