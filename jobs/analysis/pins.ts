import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { caseId, quote, readCaseFile, type Case } from '../../corpus/format/index.js';
import { describeError, UsageError } from '../errors.js';
import { packageRoot } from '../paths.js';
import type { Database } from '../store/database.js';
import { deletePin, loadPins, savePin } from '../store/pins.js';
import { formatCase } from './formats/case.js';

export interface Pin {
  id: string;
  case: Case;
  note?: string;
  /** Where it lies, if it is a file of the regression corpus. */
  file?: string;
}

/** The regression corpus that comes with the package, and that its own tests run. */
export const pinnedFolder = join(packageRoot, 'corpus/pinned');

export function readPinnedFolder(folder = pinnedFolder): Pin[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /\.jsonl?$/i.test(name)) : [];
  return names.sort().flatMap((name) => {
    const file = join(folder, name);
    return readCaseFile(file).map((subject) => ({ id: caseId(subject), case: subject, note: subject.note, file }));
  });
}

/** Every case that a night runs besides its generated ones: the corpus's files, and those pinned in this farm. */
export async function listPins(database: Database, folder = pinnedFolder): Promise<Pin[]> {
  const pins = new Map(readPinnedFolder(folder).map((pin) => [pin.id, pin]));
  for (const { id, case: subject, note } of await loadPins(database)) {
    pins.set(id, { ...pins.get(id), id, case: subject, note: note ?? subject.note });
  }
  return [...pins.values()];
}

/** Pins a case in the farm, for every night to run; and with `folder`, as a file there too, for tests to run. */
export async function pinCase(
  database: Database,
  subject: Case,
  options: { note?: string; folder?: string } = {},
): Promise<Pin> {
  const { note = subject.note, folder } = options;
  // A file has nowhere but the case itself to keep the note, and the farm must know both by one id.
  const pinned = folder && note !== undefined ? { ...subject, note } : subject;
  const file = folder && writePin(folder, pinned);
  return { id: await savePin(database, pinned, note), case: pinned, note, file };
}

function writePin(folder: string, subject: Case): string {
  const id = caseId(subject);
  const known = readPinnedFolder(folder).find((pin) => pin.id === id)?.file;
  if (known) return known;
  const words = subject.name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  const file = join(folder, `${[words.join('-').slice(0, 60) || 'case', id.slice(0, 8)].join('-')}.json`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, formatCase(subject));
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${describeError(error)}`);
  }
  return file;
}

/** Unpins a case from the farm, and deletes its file in `folder` if it has that file to itself. */
export async function unpinCase(database: Database, idOrPrefix: string, folder?: string): Promise<Pin> {
  const pins = await listPins(database, folder);
  const matches = pins.filter(({ id }) => idOrPrefix.length >= 4 && id.startsWith(idOrPrefix.toLowerCase()));
  if (matches.length !== 1) throw new UsageError(`${quote(idOrPrefix)} does not name one pinned case`);
  const [pin] = matches;
  if (pin.file) {
    const alone = pins.filter(({ file }) => file === pin.file).length === 1;
    if (!folder || !alone)
      throw new UsageError(`the case ${pin.id} is pinned by ${pin.file}: take it out of that file`);
    rmSync(pin.file);
  }
  await deletePin(database, pin.id);
  return pin;
}
