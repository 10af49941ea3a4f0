#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { describeError, errorCode } from '../../jobs/errors.js';
import { packageRoot } from '../../jobs/paths.js';
import { commands } from './commands/list.js';
import { exitStatus, note } from './output.js';

async function buildProgram(args: string[]): Promise<Command> {
  const { version } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string };
  const program = new Command('brepfarm')
    .description('Stress-tests solid modelling kernels, and finds out where each one fails.')
    .version(version)
    .exitOverride()
    .addHelpText('after', '\nStart with: brepfarm sweep rotated-cubes --kernel native --kernel manifold');
  // Only the command that is named is loaded.
  const named = args[0] === 'help' ? args[1] : args[0];
  for (const { name, summary, load, readsMeshes } of commands) {
    const command = program.command(name).summary(summary).description(summary);
    if (name !== named) continue;
    (await load()).define(command);
    if (readsMeshes) (await import('./mesh-options.js')).addMeshOptions(command);
  }
  return program;
}

function report(error: unknown): number {
  // Commander has said what is wrong already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitStatus.well : exitStatus.badInput;
  const name = error instanceof Error ? error.name : '';
  const badInput =
    name === 'UsageError' || name === 'CaseError' || (error as { kind?: string } | null)?.kind === 'input';
  const isBug = error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
  for (const line of `brepfarm: ${describeError(isBug ? error.stack : error)}`.split('\n')) note(line);
  return badInput ? exitStatus.badInput : exitStatus.farmFailed;
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error) => process.exit(errorCode(error) === 'EPIPE' ? undefined : report(error)));
process.stderr.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(report(error)));

try {
  const args = process.argv.slice(2);
  await (await buildProgram(args)).parseAsync(args, { from: 'user' });
} catch (error) {
  process.exitCode = report(error);
}
// A connection to a server that has gone silent must not keep the program alive.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
