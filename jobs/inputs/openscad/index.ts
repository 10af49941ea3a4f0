import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { CaseError, limits, parseCase, type Case } from '../../../corpus/format/index.js';
import { errorCode } from '../../errors.js';
import { decodeText } from '../../kernels/native/files.js';
import { faceMender, readInputFile } from '../meshes.js';
import { modelOf } from './model.js';
import { parseCsg } from './parse.js';

/** Flattening runs a program, which need not end. It renders nothing, so it seldom takes a second. */
const FLATTENING_SECONDS = 60;

/** The case that a `.csg` file stands for, or a `.scad` file once `openscad` has flattened it. Imports are `file` shapes. */
export async function readOpenScad(path: string): Promise<Case> {
  const bytes = await readInputFile(path, limits.fileBytes);
  const isProgram = /\.scad$/i.test(path);
  // The lines of a flattened program are not those that its author wrote.
  const file = isProgram ? `${path} (as a .csg)` : path;
  const calls = parseCsg(decodeText(isProgram ? await flatten(path) : bytes), file);
  const model = modelOf(calls, file, await faceMender(file));
  try {
    return parseCase({ name: basename(path), model });
  } catch (error) {
    throw error instanceof CaseError ? new CaseError(error.problem, [], { file }) : error;
  }
}

async function flatten(path: string): Promise<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), 'brepfarm-openscad-'));
  try {
    const flattened = join(folder, 'model.csg');
    const options = { timeout: 1000 * FLATTENING_SECONDS, killSignal: 'SIGKILL', maxBuffer: limits.fileBytes } as const;
    const { stderr } = await promisify(execFile)('openscad', ['-o', flattened, resolve(path)], options).catch(
      (error: Failure) => {
        throw new CaseError(describeFailure(error), [], { file: path });
      },
    );
    // It carries on without what it cannot find, and the model would then lack parts.
    const missing = /^(?:ERROR: |WARNING: (?=Can't open|Ignoring unknown module)).*/m.exec(stderr);
    if (missing) throw new CaseError(`openscad says: ${missing[0]}`, [], { file: path });
    return await readInputFile(flattened, limits.fileBytes);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

type Failure = Error & { killed?: boolean; stderr?: string };

function describeFailure(error: Failure): string {
  if (errorCode(error) === 'ENOENT')
    return 'reading it needs the program openscad, which is not on the PATH: install it, or export the model as .csg';
  if (error.killed) return `openscad did not flatten it in ${FLATTENING_SECONDS} s`;
  return `openscad says: ${/^ERROR: .*/m.exec(error.stderr ?? '')?.[0] ?? error.stderr?.trim().split('\n').at(-1) ?? error.message}`;
}
