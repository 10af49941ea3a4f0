import { InvalidArgumentError, Option, type Command } from 'commander';
import { defaultLimits, type Limits } from '../../jobs/kernels/sandbox/limits.js';

const DECIMAL = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Parses an option's value as a number from `least` to `most`. */
export function numberFrom(least: number, most: number, kind: 'number' | 'whole number' = 'number') {
  return (text: string): number => {
    const value = DECIMAL.test(text.trim()) ? Number(text) : NaN;
    if (value >= least && value <= most && (kind === 'number' || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${kind} from ${least} to ${most}.`);
  };
}

export const integerFrom = (least: number, most: number) => numberFrom(least, most, 'whole number');

/** Parses an option that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const jsonOption = () => new Option('--json', 'print JSON and nothing else');

export const logOption = () => new Option('--log', "also print the kernel's standard error, where it was kept");

const KERNEL_HELP = 'native (the default), a peer, NAME@VERSION, NAME@GIT-REF or exec:COMMAND';

/** Gives a list, or nothing: see `kernelNames`. */
export const kernelsOption = () =>
  new Option('-k, --kernel <kernel>', `${KERNEL_HELP}; may be repeated`).argParser(collect);

/** Gives one name, or nothing. */
export const kernelOption = () =>
  new Option('-k, --kernel <kernel>', KERNEL_HELP).argParser((name: string, earlier?: string) => {
    if (earlier !== undefined) throw new InvalidArgumentError('This command takes one kernel.');
    return name;
  });

export function kernelNames({ kernel }: { kernel?: string[] }): string[] {
  return kernel ?? ['native'];
}

export interface LimitOptions {
  timeout: number;
  memory: number;
}

export function addLimitOptions(command: Command): Command {
  return command
    .option(
      '--timeout <seconds>',
      "a kernel's time for one case",
      numberFrom(0.001, 86_400),
      defaultLimits.timeoutSeconds,
    )
    .option('--memory <megabytes>', "the cap on a kernel's memory", integerFrom(64, 1_048_576), defaultLimits.memoryMb);
}

export function limitsOf({ timeout, memory }: LimitOptions): Limits {
  return { timeoutSeconds: timeout, memoryMb: memory };
}

export interface SamplingOptions {
  count: number;
  seed: string;
  tolerance?: number[];
}

function parseSeed(text: string): string {
  if (/^[\w.:+-]{1,64}$/.test(text)) return text;
  throw new InvalidArgumentError('It must be a number, or a word of up to 64 letters, digits and dashes.');
}

function parseTolerances(text: string, earlier: number[] = []): number[] {
  return [...new Set([...earlier, ...text.split(',').map(numberFrom(0, 1e6))])];
}

export function addSamplingOptions(command: Command, defaultCount: number): Command {
  return command
    .option('-n, --count <n>', 'how many cases to generate in all', integerFrom(1, 1e9), defaultCount)
    .option('-s, --seed <seed>', 'the same seed gives the same cases', parseSeed, '1')
    .option('--tolerance <list>', 'take each case at each of these, such as 0,1e-9,1e-6', parseTolerances);
}

export const workersOption = () =>
  new Option(
    '-w, --workers <n>',
    'local worker processes; 0 leaves the work to others (default: one for each core)',
  ).argParser(integerFrom(0, 256));

export const allowOption = () =>
  new Option(
    '--allow <kernel>',
    'also run this kernel for others: exec:COMMAND, NAME@VERSION, NAME@* or exec:*; may be repeated',
  ).argParser(collect);
