// Inputs that pass a limit, each given to a new process of the real command.
import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { limits } from '../../corpus/format/index.js';
import type { Settings } from '../../jobs/settings.js';
import { LINE_LIMIT_BYTES } from '../../jobs/store/archive/lines.js';
import { brepfarm } from '../../jobs/testing/processes.js';
import { MAX_FILE_BYTES } from '../../kernel/io/mesh.js';
import { HEAP_FLAG, type Attempt, type Trial } from './attempt.js';
import { BOX, excesses, solid } from './cases.js';

interface Use {
  args: string[];
  says: RegExp;
  /** Bad input, unless it is a kernel that passes the limit. */
  status?: number;
  input?: Uint8Array;
}

async function attempt(settings: Settings, { args, says, status = 2, input }: Use): Promise<Attempt> {
  const usageFile = join(settings.home, 'usage.json');
  rmSync(usageFile, { force: true });
  const preload = new URL('report-usage.js', import.meta.url).href;
  const env = { NODE_OPTIONS: `${HEAP_FLAG} --import=${preload}`, USAGE_FILE: usageFile };
  const start = performance.now();
  const outcome = await brepfarm(args, { settings, env, input, cwd: settings.home });
  const seconds = (performance.now() - start) / 1000;
  const message = (outcome.stderr || outcome.stdout).trim().split('\n')[0];
  const usage = existsSync(usageFile) ? JSON.parse(readFileSync(usageFile, 'utf8')) : { cpuSeconds: NaN, peakMb: NaN };
  return { refused: outcome.status === status && says.test(message), message, seconds, ...usage };
}

/** The first trial passes no limit: it shows what starting the program costs. */
export function commandTrials(settings: Settings): Trial[] {
  const trial = (name: string, use: () => Use): Trial => ({ name, run: () => attempt(settings, use()) });
  const file = (name: string, content: string | Uint8Array, size?: number): string => {
    writeFileSync(join(settings.home, name), content);
    if (size !== undefined) truncateSync(join(settings.home, name), size);
    return name;
  };
  const checking = (says: RegExp, name: string): Use => ({ args: ['check', name], says });
  const onKernel = (kernel: string) => ['eval', file('a.json', solid(BOX)), '--kernel', kernel];
  const longLine = () => Buffer.alloc(LINE_LIMIT_BYTES + 1, 'x');
  return [
    trial('(an empty file)', () => checking(/no cases/, file('a.json', ''))),
    trial('case file', () => checking(/64 MiB/, file('a.json', '', limits.fileBytes + 1))),
    trial('case file on a pipe', () => ({ ...checking(/64 MiB/, '-'), input: Buffer.alloc(2 * limits.fileBytes, 32) })),
    ...excesses.flatMap(({ limit, says, text, grows }) => [
      trial(limit, () => checking(says, file('a.json', text()))),
      ...(grows ? [trial(`${limit}, in 64 MiB`, () => checking(says, file('a.json', text(limits.fileBytes))))] : []),
    ]),
    ...['stl', 'obj', 'off'].map((format) =>
      trial(`mesh file, ${format}`, () => checking(/limit is 268435456/, file(`a.${format}`, '', MAX_FILE_BYTES + 1))),
    ),
    trial('coordinate of a mesh', () =>
      checking(/beyond the limit/, file('a.obj', 'v 0 0 0\nv 1e39 0 0\nv 0 1 0\nf 1 2 3\n')),
    ),
    trial('cases in a run', () => ({
      args: ['sweep', 'contacts', '--count', '500000001', '--tolerance', '0,1e-9'],
      says: /to 1000000000 cases/,
    })),
    trial("kernel's name", () => ({ args: onKernel(`exec:${'x'.repeat(2000)}`), says: /2000 bytes/ })),
    trial("outside kernel's answer", () => ({ args: onKernel('exec:cat /dev/zero'), says: /256 MiB/, status: 3 })),
    trial('line of an archive', () => ({ args: ['import', file('a.jsonl', longLine())], says: /256 MiB/ })),
    trial('line of an archive, gzipped', () => ({
      args: ['import', file('a.jsonl.gz', gzipSync(longLine(), { level: 1 }))],
      says: /256 MiB/,
    })),
  ];
}
