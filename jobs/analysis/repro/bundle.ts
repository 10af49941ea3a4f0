// A folder for the maintainers of an outside kernel, who need nothing of the farm's to use it.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CaseError, isBoolean, isKind, type Case, type SolidCase } from '../../../corpus/format/index.js';
import { describeError, UsageError } from '../../errors.js';
import { writeMesh, writeNativeSolid } from '../../inputs/meshes.js';
import { parseKernelSpec } from '../../kernels/resolve.js';
import { questionOf } from '../../kernels/runner.js';
import { plainLine } from '../../kernels/sandbox/command-process.js';
import { formatCase } from '../formats/case.js';
import { withRunner, type TrialOptions } from '../trial.js';
import { headerOf } from './header.js';
import { occtIn, occtSource, type Observation } from './sources.js';

/** Those of the last Boolean, each as a case; or the one shape that the case is. */
function operandsOf(subject: Case): SolidCase[] {
  if (!isKind(subject, 'solid')) return [];
  const { shapes, tolerance } = subject;
  let top = subject.model;
  while (top.type === 'ref' && shapes) top = shapes[top.name];
  return (isBoolean(top) ? top.of : [top]).map((model, at) => ({
    name: `operand-${at + 1}`,
    model,
    shapes,
    tolerance,
  }));
}

/** As STEP with true faces, which the native kernel writes, and as STL from the outside kernel's own mesh. */
function writeOperands({ subject, kernel }: Observation, folder: string, options: TrialOptions): Promise<string[]> {
  return withRunner(options, async (runner) => {
    const files: string[] = [];
    const attempt = async (file: string, write: (path: string) => Promise<void>) => {
      try {
        await write(join(folder, file));
        files.push(file);
      } catch (error) {
        if (!(error instanceof CaseError || (error instanceof Error && error.name === 'RefusalError'))) throw error;
        options.onStep?.(`${file} was not written: ${describeError(error)}`);
      }
    };
    for (const operand of operandsOf(subject)) {
      await attempt(`${operand.name}.step`, (path) => writeNativeSolid(path, operand));
      const { mesh } = await runner.evaluate(operand, kernel);
      if (mesh) await attempt(`${operand.name}.stl`, (path) => writeMesh(path, mesh));
    }
    return files;
  });
}

function runScript(observation: Observation, command: string): string {
  const { kernel, answer } = observation;
  const spec = parseKernelSpec(kernel.spec);
  const built = spec.type === 'project' && spec.entry.build ? `, built by: ${spec.entry.build}` : '';
  const where =
    spec.type === 'project' ? `a checkout of ${kernel.version}${built}` : 'the folder where the command works';
  const title = spec.type === 'project' ? kernel.spec : (answer.version ?? 'The program');
  const header = headerOf({ ...observation, title }, '#', [`This prints the program's answer. Run it from ${where}`]);
  return `#!/bin/sh\n${header}\nexec <"$(dirname "$0")/question.jsonl"\n${command}\n`;
}

/** Returns the names of the files that it wrote. */
export async function writeBundle(observation: Observation, folder: string, options: TrialOptions): Promise<string[]> {
  const { kernel, subject, answer, greeting } = observation;
  if (!('command' in kernel.launch))
    throw new UsageError(`${kernel.name} is built in, and has a script instead of a folder`);
  const texts = {
    'case.json': formatCase(subject),
    'question.jsonl': [questionOf(subject), ...(greeting ? [await plainLine({ subject }, greeting)] : []), ''].join(
      '\n',
    ),
    'run.sh': runScript(observation, kernel.launch.command),
    ...(answer.log && { 'kernel.log': answer.log }),
    ...(occtIn(observation) && {
      'repro.cpp': occtSource(observation, 'cpp'),
      'repro.tcl': occtSource(observation, 'draw'),
    }),
  };
  try {
    await mkdir(folder, { recursive: true });
    for (const [file, text] of Object.entries(texts))
      await writeFile(join(folder, file), text, { mode: file === 'run.sh' ? 0o777 : 0o666 });
  } catch (error) {
    throw new UsageError(`cannot write to ${folder}: ${describeError(error)}`);
  }
  return [...Object.keys(texts), ...(await writeOperands(observation, folder, options))];
}
