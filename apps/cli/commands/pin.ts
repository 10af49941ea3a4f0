import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { listPins, pinCase, unpinCase, type Pin } from '../../../jobs/analysis/pins.js';
import { UsageError } from '../../../jobs/errors.js';
import { readAllCases } from '../../../jobs/inputs/files.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { printLines } from '../investigation.js';
import { jsonOption } from '../options.js';
import { print, printJson, table } from '../output.js';

interface Options {
  note?: string;
  dir?: string | false;
  remove?: boolean;
  json?: boolean;
}

const CORPUS = 'corpus/pinned';

export function define(command: Command): void {
  command
    .argument('[case...]', 'case files, ids of stored cases, or - for standard input; with none, lists what is pinned')
    .option('--note <text>', 'what went wrong on it')
    .option('--dir <folder>', `also keep it as a file there (default: ${CORPUS}, if there is one)`)
    .option('--no-dir', 'pin it in the farm alone')
    .addOption(new Option('--remove', 'unpin the cases with these ids').conflicts('note'))
    .addOption(jsonOption())
    .action(run);
}

const brief = ({ id, case: { name }, note, file }: Pin) => ({ case: id, name, note, file });

async function run(args: string[], { note, dir, remove, json }: Options): Promise<void> {
  if (args.length === 0 && (remove || note !== undefined)) throw new UsageError('name the cases');
  const folder = dir === false ? undefined : (dir ?? (existsSync(CORPUS) ? CORPUS : undefined));
  const cases = remove ? [] : await readAllCases(args);
  const pins = await withDatabase(async (database) => {
    if (args.length === 0) return listPins(database, folder);
    const changed: Pin[] = [];
    for (const id of remove ? args : []) changed.push(await unpinCase(database, id, folder));
    for (const subject of cases) changed.push(await pinCase(database, subject, { note, folder }));
    return changed;
  });
  if (json) return printJson(pins.map(brief));
  if (args.length > 0) {
    return printLines(
      ...pins.map(({ id, file }) => `${remove ? 'Unpinned' : 'Pinned'} ${id}${file ? ` (${file})` : ''}`),
    );
  }
  const rows = pins.map((pin) => [pin.id, pin.case.name, pin.file ? 'corpus' : 'farm', pin.note ?? '']);
  return print(rows.length > 0 ? table(['case', 'name', 'pinned in', 'note'], rows) : 'No case is pinned.');
}
