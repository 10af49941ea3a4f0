import type { Command } from 'commander';
import { kernelsOfRun } from '../../../jobs/analysis/compare/contenders.js';
import { failureGroups } from '../../../jobs/analysis/failures.js';
import { columnsOfRun, requireWorkIn } from '../../../jobs/analysis/idle.js';
import { UsageError } from '../../../jobs/errors.js';
import { unexpectedPasses } from '../../../jobs/store/accepted.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { findRun } from '../../../jobs/store/runs.js';
import { groupsText, unexpectedPassesText } from '../findings.js';
import { pasteable, printLines } from '../investigation.js';
import { jsonOption } from '../options.js';
import { counted, exitStatus, print, printJson, whole } from '../output.js';

interface Options {
  kernel?: string;
  family?: string;
  all?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('[run]', 'its number', 'latest')
    .option('-k, --kernel <kernel>', 'only this kernel of the run')
    .option('--family <family>', 'only groups with a case of this family')
    .option('--all', 'list every group, and not only a screenful')
    .addOption(jsonOption())
    .action(run);
}

function run(name: string, { kernel, family, all, json }: Options): Promise<void> {
  return withDatabase(async (database) => {
    const found = await findRun(database, name);
    const kernels = kernelsOfRun(found, kernel);
    if (found.state !== 'running') await requireWorkIn(database, columnsOfRun(found.id, kernels));
    if (family !== undefined && !found.families.includes(family)) {
      throw new UsageError(`run ${found.id} has no family ${family}; it has ${found.families.join(', ')}`);
    }
    const groups = await failureGroups(database, { run: found.id, kernel, family });
    const passes = await unexpectedPasses(database, found.id);
    const total = (key: 'failures' | 'news') => groups.reduce((sum, group) => sum + group[key], 0);
    if (total('news') > 0) process.exitCode = exitStatus.found;
    if (json)
      return printJson({
        run: found.id,
        failures: total('failures'),
        news: total('news'),
        groups,
        unexpectedPasses: passes,
      });

    const accepted = total('failures') - total('news');
    const title = `Run ${found.id}: ${counted(total('failures'), 'failure')} in ${counted(groups.length, 'group')}`;
    const table = groups.length > 0 ? [groupsText(groups, all)] : [];
    await print(
      [title + (accepted > 0 ? `, ${whole(accepted)} accepted` : ''), ...table, ...unexpectedPassesText(passes)].join(
        '\n\n',
      ),
    );
    const [first] = groups;
    if (first?.smallestNews)
      await printLines('', `Next: ${pasteable('minimize', first.smallestNews, '--kernel', first.kernel)}`);
  });
}
