import { extname, join } from 'node:path';
import { Option, type Command } from 'commander';
import { caseId, isFailure, type Case } from '../../../corpus/format/index.js';
import { minimizeCase } from '../../../jobs/analysis/minimize.js';
import { writeBundle } from '../../../jobs/analysis/repro/bundle.js';
import { writeRepro } from '../../../jobs/analysis/repro/index.js';
import { openScadSource } from '../../../jobs/analysis/repro/openscad.js';
import { observe, occtSource } from '../../../jobs/analysis/repro/sources.js';
import { nameVerdict } from '../../../jobs/analysis/trial.js';
import { isOpenScadPath } from '../../../jobs/inputs/files.js';
import { resolveKernel, type Kernel } from '../../../jobs/kernels/resolve.js';
import {
  addInvestigationOptions,
  CASE_HELP,
  deliver,
  printLines,
  readOneCase,
  trialOptions,
} from '../investigation.js';
import type { InvestigationOptions } from '../investigation.js';
import { note, printJson, shellWord } from '../output.js';

const FORMATS = ['script', 'openscad', 'cpp', 'draw', 'folder'] as const;
type Format = (typeof FORMATS)[number];

const ENDINGS: Partial<Record<string, Format>> = {
  '.mjs': 'script',
  '.scad': 'openscad',
  '.cpp': 'cpp',
  '.tcl': 'draw',
};

interface Options extends InvestigationOptions {
  format?: Format;
  minimize?: boolean;
  out?: string;
}

export function define(command: Command): void {
  command
    .argument('<case>', CASE_HELP)
    .addOption(
      new Option(
        '--format <format>',
        'default: by the ending of --out; else openscad from OpenSCAD, a folder for an outside kernel, or a script',
      ).choices(FORMATS),
    )
    .option('--minimize', 'shrink the case first')
    .option('-o, --out <path>', 'write it there: .mjs for Node, .scad, .cpp, .tcl for DRAW, or a folder');
  addInvestigationOptions(command).action(run);
}

async function writeFolder(subject: Case, kernel: Kernel, options: Options): Promise<void> {
  const { out: folder = `repro-${caseId(subject)}`, json } = options;
  const observation = await observe(subject, kernel, trialOptions(options));
  const files = await writeBundle(observation, folder, { ...trialOptions(options), onStep: note });
  const [{ ruling }, command] = [observation, `sh ${shellWord(join(folder, 'run.sh'))}`];
  if (json) return printJson({ folder, files, command, ruling });
  const verdict = `${kernel.name}: ${nameVerdict(ruling)}${ruling.reason ? `: ${ruling.reason}` : ''}`;
  await printLines(verdict, `In ${folder}: ${files.join(', ')}`, `To run it: ${command}`);
}

async function writeSource(subject: Case, kernel: Kernel, format: 'cpp' | 'draw', options: Options): Promise<void> {
  const observation = await observe(subject, kernel, trialOptions(options));
  const [script, { ruling }] = [occtSource(observation, format), observation];
  if (options.out || !options.json) await deliver(script, options.out);
  if (options.json) await printJson({ script, ruling });
  else if (!isFailure(ruling.verdict)) note(`${kernel.name} does not fail this case, so this only builds it.`);
}

function defaultFormat(argument: string, { launch }: Kernel, out?: string): Format {
  if (out === undefined && isOpenScadPath(argument)) return 'openscad';
  return ENDINGS[extname(out ?? '').toLowerCase()] ?? ('command' in launch ? 'folder' : 'script');
}

async function run(argument: string, options: Options): Promise<void> {
  const { out, json } = options;
  const given = await readOneCase(argument);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const subject = options.minimize ? (await minimizeCase(given, kernel, trialOptions(options))).case : given;
  const format = options.format ?? defaultFormat(argument, kernel, out);
  if (format === 'folder') return writeFolder(subject, kernel, options);
  if (format === 'cpp' || format === 'draw') return writeSource(subject, kernel, format, options);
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
