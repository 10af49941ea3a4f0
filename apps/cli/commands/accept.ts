import { Option, type Command } from 'commander';
import { acceptFailures, withdrawAcceptances } from '../../../jobs/analysis/failures.js';
import { UsageError } from '../../../jobs/errors.js';
import { listAcceptances } from '../../../jobs/store/accepted.js';
import { withDatabase, type Database } from '../../../jobs/store/database.js';
import { moment, printLines } from '../investigation.js';
import { jsonOption, kernelOption } from '../options.js';
import { print, printJson, table } from '../output.js';

interface Options {
  kernel?: string;
  reason?: string;
  remove?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument(
      '[case-or-signature...]',
      'ids of failing cases, or signatures of groups; with none, lists what is accepted',
    )
    .addOption(kernelOption())
    .option('-r, --reason <text>', 'why: a link to the bug, say')
    .addOption(new Option('--remove', 'withdraw them').conflicts('reason'))
    .addOption(jsonOption())
    .action(run);
}

async function list(database: Database, { kernel, json }: Options): Promise<void> {
  const accepted = (await listAcceptances(database)).filter((each) => kernel === undefined || each.kernel === kernel);
  if (json) return printJson(accepted);
  const rows = accepted.map((each) => [each.kernel, each.target, moment(each.acceptedAt), each.reason]);
  return print(
    rows.length > 0 ? table(['kernel', 'case or signature', 'since', 'reason'], rows) : 'No failure is accepted.',
  );
}

async function run(texts: string[], options: Options): Promise<void> {
  const { kernel = 'native', reason, remove, json } = options;
  if (texts.length === 0 && (remove || reason !== undefined)) throw new UsageError('name the cases or signatures');
  await withDatabase(async (database) => {
    if (texts.length === 0) return list(database, options);
    const targets = await (remove
      ? withdrawAcceptances(database, kernel, texts)
      : acceptFailures(database, kernel, texts, reason ?? ''));
    if (json) return printJson({ kernel, [remove ? 'withdrawn' : 'accepted']: targets });
    return printLines(
      ...targets.map((target) => `${target} is ${remove ? 'no longer' : 'now'} an accepted failure of ${kernel}.`),
    );
  });
}
