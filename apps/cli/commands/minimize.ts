import type { Command } from 'commander';
import { caseId, stringifyCase } from '../../../corpus/format/index.js';
import { formatCase } from '../../../jobs/analysis/formats/case.js';
import { DEFAULT_MINIMIZE_SECONDS, describeSize, minimizeCase } from '../../../jobs/analysis/minimize.js';
import { openScadSource } from '../../../jobs/analysis/repro/openscad.js';
import { nameVerdict } from '../../../jobs/analysis/trial.js';
import { isCaseId, isOpenScadPath } from '../../../jobs/inputs/files.js';
import { resolveKernel } from '../../../jobs/kernels/resolve.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { saveMinimization } from '../../../jobs/store/minimizations.js';
import { withProgress } from '../follow-run.js';
import {
  addInvestigationOptions,
  CASE_HELP,
  deliver,
  durationIn,
  readOneCase,
  trialOptions,
} from '../investigation.js';
import type { InvestigationOptions } from '../investigation.js';
import { counted, note } from '../output.js';

interface Options extends InvestigationOptions {
  budget?: number;
  out?: string;
}

export function define(command: Command): void {
  command
    .argument('<case>', CASE_HELP)
    .option(
      '--budget <time>',
      `stop with the smallest case so far (default: ${DEFAULT_MINIMIZE_SECONDS}s)`,
      durationIn('s'),
    )
    .option('-o, --out <file>', 'write the smaller case there; as OpenSCAD source if the name ends in .scad');
  addInvestigationOptions(command).action(run);
}

async function run(argument: string, options: Options): Promise<void> {
  const subject = await readOneCase(argument);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const {
    case: smaller,
    ruling,
    before,
    after,
    attempts,
    caveat,
  } = await withProgress(({ signal }) =>
    minimizeCase(subject, kernel, { ...trialOptions(options), seconds: options.budget, signal }),
  );
  if (options.json) await deliver(`${stringifyCase(smaller)}\n`);
  if (options.out || !options.json) {
    const asOpenScad = options.out === undefined ? isOpenScadPath(argument) : /\.scad$/i.test(options.out);
    await deliver(asOpenScad ? await openScadSource(smaller) : formatCase(smaller), options.out);
  }
  note(`From ${describeSize(before)}`);
  note(`to   ${describeSize(after)}, in ${counted(attempts, 'attempt')}.`);
  note(`${kernel.name}: ${nameVerdict(ruling)}: ${ruling.reason}`);
  if (caveat) note(`Note that ${caveat}.`);
  if (!isCaseId(argument)) return;
  const made = { from: caseId(subject), kernel: kernel.name, case: smaller };
  note(`The farm keeps it as ${await withDatabase((database) => saveMinimization(database, made))}.`);
}
