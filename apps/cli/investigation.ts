import { writeFile } from 'node:fs/promises';
import { InvalidArgumentError, type Command } from 'commander';
import type { Case } from '../../corpus/format/index.js';
import type { TrialOptions } from '../../jobs/analysis/trial.js';
import { describeError, UsageError } from '../../jobs/errors.js';
import { readCases } from '../../jobs/inputs/files.js';
import { printable } from '../../jobs/log.js';
import { addLimitOptions, jsonOption, kernelOption, limitsOf, type LimitOptions } from './options.js';
import { print, programName, shellWord } from './output.js';

export interface InvestigationOptions extends LimitOptions {
  kernel?: string;
  json?: boolean;
}

export const CASE_HELP = 'a file with one case, a mesh, the id of a stored case, or - for standard input';

/** The options of every command that runs one kernel on one case. */
export function addInvestigationOptions(command: Command): Command {
  return addLimitOptions(command.addOption(kernelOption())).addOption(jsonOption());
}

export async function readOneCase(argument: string): Promise<Case> {
  const cases = await readCases(argument);
  if (cases.length === 1) return cases[0];
  throw new UsageError(
    `${argument} holds ${cases.length} cases, and this command takes one: sweep the file, and give a case's id`,
  );
}

/** Shows what is under way on a terminal's last line, which the next note or result overwrites. */
export function showStep(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}\r`);
}

export const trialOptions = (options: LimitOptions): TrialOptions => ({ ...limitsOf(options), onStep: showStep });

/** Prints lines that may hold a user's text. */
export function printLines(...lines: string[]): Promise<void> {
  showStep('');
  return print(lines.map(printable).join('\n'));
}

/** Writes text that ends with a newline to a file, or without one to standard output. */
export async function deliver(text: string, file?: string): Promise<void> {
  showStep('');
  if (file === undefined) return print(text.slice(0, -1));
  await writeFile(file, text).catch((error: unknown) => {
    throw new UsageError(`cannot write ${file}: ${describeError(error)}`);
  });
}

/** A command for the user to paste. */
export const pasteable = (...words: (string | number)[]): string =>
  [programName(), ...words.map((word) => shellWord(String(word)))].join(' ');

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 7 * 86_400 };

/** Parses `90s`, `30m`, `2h`, `14d` or `8w` into seconds. A bare number is taken in `bareUnit`. */
export function durationIn(bareUnit: 's' | 'd') {
  return (text: string): number => {
    const [, count, unit] = /^(\d{1,7}(?:\.\d+)?) ?([smhdw]?)$/.exec(text.trim().toLowerCase()) ?? [];
    if (count === undefined)
      throw new InvalidArgumentError('It must be a length of time, such as 90s, 30m, 2h or 14d.');
    return Number(count) * UNIT_SECONDS[unit || bareUnit];
  };
}

/** To the minute, in UTC. */
export const moment = (time: Date | string): string => new Date(time).toISOString().slice(0, 16).replace('T', ' ');
