// The options by which a command prints or writes its report in several formats.
import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { UsageError } from '../../jobs/errors.js';
import { deliver } from './investigation.js';
import { collect } from './options.js';

const ENDINGS = { text: '.txt', json: '.json', markdown: '.md', junit: '.xml', csv: '.csv' };

export type Format = keyof typeof ENDINGS;

export interface ReportOptions<Offered extends Format> {
  format: Offered;
  out?: string[];
  json?: boolean;
}

const endingsOf = (formats: readonly Format[]) => formats.map((format) => ENDINGS[format]).join(', ');

export function addReportOptions(command: Command, formats: readonly Format[]): Command {
  const help = `also write a report, by its ending: ${endingsOf(formats)} (JUnit is .xml); may be repeated`;
  return command
    .addOption(new Option('--format <format>', 'what to print').choices(formats).default('text').conflicts('json'))
    .option('-o, --out <file>', help, collect);
}

/** Each file of `--out` with its format. Called before the work, so that a wrong name does not waste it. */
export function reportFiles<Offered extends Format>(formats: readonly Offered[], files: readonly string[] = []) {
  return files.map((file) => {
    const format = formats.find((each) => ENDINGS[each] === extname(file).toLowerCase());
    if (!format) throw new UsageError(`--out ${file}: the name must end in one of ${endingsOf(formats)}`);
    return { file, format };
  });
}

export async function deliverReports<Offered extends Format>(
  formats: readonly (Offered | 'json')[],
  { format, out, json }: ReportOptions<Offered>,
  render: (format: Offered | 'json') => string,
): Promise<void> {
  await deliver(render(json ? 'json' : format));
  for (const each of reportFiles(formats, out)) await deliver(render(each.format), each.file);
}
