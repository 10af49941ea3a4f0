import { Option, type Command } from 'commander';
import { isFailure } from '../../../corpus/format/index.js';
import { minimizeCase } from '../../../jobs/analysis/minimize.js';
import { writeRepro } from '../../../jobs/analysis/repro/index.js';
import { openScadSource } from '../../../jobs/analysis/repro/openscad.js';
import { isOpenScadPath } from '../../../jobs/inputs/files.js';
import { resolveKernel } from '../../../jobs/kernels/resolve.js';
import { addInvestigationOptions, CASE_HELP, deliver, readOneCase, trialOptions } from '../investigation.js';
import type { InvestigationOptions } from '../investigation.js';
import { note, printJson } from '../output.js';

interface Options extends InvestigationOptions {
  format?: 'script' | 'openscad';
  minimize?: boolean;
  out?: string;
}

export function define(command: Command): void {
  command
    .argument('<case>', CASE_HELP)
    .addOption(
      new Option('--format <format>', 'default: script, or openscad from or to an OpenSCAD file').choices([
        'script',
        'openscad',
      ]),
    )
    .option('--minimize', 'shrink the case first')
    .option('-o, --out <file>', 'write it there; Node runs a script whose name ends in .mjs');
  addInvestigationOptions(command).action(run);
}

async function run(argument: string, options: Options): Promise<void> {
  const { out, json } = options;
  const asOpenScad = out === undefined ? isOpenScadPath(argument) : /\.scad$/i.test(out);
  const { format = asOpenScad ? 'openscad' : 'script' } = options;
  const given = await readOneCase(argument);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const subject = options.minimize ? (await minimizeCase(given, kernel, trialOptions(options))).case : given;
  const repro = format === 'script' ? await writeRepro(subject, kernel, trialOptions(options)) : undefined;
  const script = repro?.script ?? (await openScadSource(subject));
  if (out || !json) await deliver(script, out);
  if (json) return printJson(repro ?? { script });
  if (!repro) return;
  if (!isFailure(repro.ruling.verdict))
    return note(`${kernel.name} does not fail this case, so the script only builds it.`);
  note(
    `Run alone, the script ${repro.shown ? 'shows the fault' : 'does NOT show the fault, so attach the case file too'}:`,
  );
  for (const line of (repro.output || 'It does not end.').split('\n')) note(`  ${line}`);
}
