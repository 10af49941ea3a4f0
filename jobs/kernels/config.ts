// brepfarm.json: the kernels that live in their own repositories. Each node reads its own, so no command comes from a run.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { CaseError, quote } from '../../corpus/format/errors.js';
import { readJsonFile } from '../../corpus/format/read.js';
import { validate } from '../../corpus/format/validate.js';
import { UsageError } from '../errors.js';
import { kernelEntries } from './list.js';

const command = z.string().regex(/\S/, 'must not be empty');

const configuration = z.strictObject({
  kernels: z.record(
    z.string(),
    z.strictObject({
      repository: command,
      build: command.optional(),
      run: command,
      buildMinutes: z.number().positive().max(10_000).optional(),
    }),
  ),
});

export interface Project {
  name: string;
  /** A folder, made absolute, or else an address that git can clone. */
  repository: string;
  build?: string;
  run: string;
  buildMinutes?: number;
}

/** `SCHEME://…` or `HOST:PATH`, as git reads them. */
export const isAddress = (repository: string): boolean => /^[^/]+:/.test(repository);

function checkName(name: string): void {
  const taken = name === 'latest' || name === 'exec' || kernelEntries.some((entry) => entry.name === name);
  if (taken) throw new CaseError(`the name ${quote(name)} is the farm's own: choose another`, ['kernels', name]);
  if (/^[A-Za-z][\w.-]{0,62}$/.test(name)) return;
  throw new CaseError('a name has up to 63 letters, digits, "-", "_" and ".", a letter first', ['kernels', name]);
}

/** Those of `BREPFARM_CONFIG`, or of brepfarm.json in the current folder. Throws a `UsageError` for a bad file. */
export function readProjects(environment = process.env): Project[] {
  const file = environment.BREPFARM_CONFIG || 'brepfarm.json';
  if (!environment.BREPFARM_CONFIG && !existsSync(file)) return [];
  const parse = (value: unknown): Project[] => {
    validate(configuration, value);
    return Object.entries(value.kernels).map(([name, { repository, ...rest }]) => {
      checkName(name);
      return { name, repository: isAddress(repository) ? repository : resolve(dirname(file), repository), ...rest };
    });
  };
  try {
    return readJsonFile(file, parse);
  } catch (error) {
    throw error instanceof CaseError ? new UsageError(error.message) : error;
  }
}
