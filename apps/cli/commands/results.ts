import { Option, type Command } from 'commander';
import { isFailure, verdicts, type Verdict } from '../../../corpus/format/answer.js';
import { unknownName } from '../../../corpus/format/errors.js';
import { UsageError } from '../../../jobs/errors.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { readResults } from '../../../jobs/store/results.js';
import { findRun } from '../../../jobs/store/runs.js';
import { collect, jsonOption, logOption } from '../options.js';
import { print } from '../output.js';
import { formatLine, storedLine } from '../result-lines.js';
import { reportRun } from '../run-report.js';

interface Options {
  kernel?: string[];
  family?: string[];
  verdict?: string[];
  failures?: boolean;
  summary?: boolean;
  log?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  const filters = ['kernel', 'family', 'verdict', 'failures'];
  command
    .argument('<run>', `a run's number, or "latest"`)
    .option('-k, --kernel <kernel>', 'only this kernel; may be repeated', collect)
    .option('--family <family>', 'only this family; may be repeated', collect)
    .option('--verdict <verdict>', 'only this verdict; may be repeated', collect)
    .addOption(new Option('--failures', 'only the failures').conflicts('verdict'))
    .addOption(new Option('--summary', 'print what the sweep printed at its end').conflicts(filters))
    .addOption(logOption())
    .addOption(jsonOption())
    .action(run);
}

function chosenFrom<Name extends string>(known: readonly Name[], what: string, given?: string[]): Name[] | undefined {
  const stray = given?.find((name) => !known.includes(name as Name));
  if (stray !== undefined) throw new UsageError(unknownName(what, stray, known));
  return given as Name[] | undefined;
}

function run(name: string, options: Options): Promise<void> {
  const wanted = options.failures
    ? verdicts.filter(isFailure)
    : chosenFrom<Verdict>(verdicts, 'verdict', options.verdict);
  return withDatabase(async (database) => {
    const found = await findRun(database, name);
    if (options.summary) {
      const seconds = ((found.finishedAt ?? new Date()).getTime() - found.createdAt.getTime()) / 1000;
      return void (await reportRun(database, found, seconds, options.json));
    }
    const kernels = chosenFrom(
      found.kernels.map((kernel) => kernel.name),
      'kernel of this run',
      options.kernel,
    );
    const families = chosenFrom(found.families, 'family of this run', options.family);
    for await (const result of readResults(database, found, { kernels, families, verdicts: wanted })) {
      await print(formatLine(storedLine(result), options.json, options.log));
    }
  });
}
