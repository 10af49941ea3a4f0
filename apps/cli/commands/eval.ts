import type { Command } from 'commander';
import { isKind, type Answer, type Case } from '../../../corpus/format/index.js';
import { countWork, requireWork } from '../../../jobs/analysis/idle.js';
import { UsageError } from '../../../jobs/errors.js';
import { readAllCases } from '../../../jobs/inputs/files.js';
import { isMeshPath, isSolidPath, MESH_EXTENSIONS, writeMesh, writeNativeSolid } from '../../../jobs/inputs/meshes.js';
import { withMeshMeasures } from '../../../jobs/kernels/mesh-measures.js';
import { resolveKernel } from '../../../jobs/kernels/resolve.js';
import { CaseRunner, pipelined } from '../../../jobs/kernels/runner.js';
import type { Work } from '../../../jobs/store/work.js';
import { addLimitOptions, jsonOption, kernelOption, limitsOf, logOption, type LimitOptions } from '../options.js';
import { exitStatus, note, print } from '../output.js';
import { evaluatedLine, formatLine } from '../result-lines.js';

interface Options extends LimitOptions {
  kernel?: string;
  out?: string;
  log?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<file...>', 'case files, meshes, STEP files, ids of stored cases, or - for standard input')
    .addOption(kernelOption())
    .option('-o, --out <file>', `write the one case's result as ${MESH_EXTENSIONS}; native's also as .step or .solid`);
  addLimitOptions(command).addOption(logOption()).addOption(jsonOption()).action(run);
}

function checkOutput(path: string, kernel = 'native'): void {
  if (isMeshPath(path)) return;
  if (!isSolidPath(path)) throw new UsageError(`--out ${path}: the name must end in .step, .solid, ${MESH_EXTENSIONS}`);
  if (kernel !== 'native') throw new UsageError(`--out ${path}: only the native kernel writes this format`);
}

async function writeResult(path: string, subject: Case, answer: Answer): Promise<void> {
  if (answer.status === 'ok' && isSolidPath(path) && isKind(subject, 'solid')) return writeNativeSolid(path, subject);
  const mesh = answer.step ? (await import('../../../corpus/judge/index.js')).meshOfAnswer(answer) : answer.mesh;
  if (mesh) return writeMesh(path, mesh);
  note(`${path} was not written: the kernel gave no mesh${answer.meshError ? `: ${answer.meshError}` : ''}`);
  process.exitCode = exitStatus.found;
}

async function run(files: string[], options: Options): Promise<void> {
  const { out, json } = options;
  if (out !== undefined) checkOutput(out, options.kernel);
  const cases = await readAllCases(files);
  if (out && cases.length !== 1) throw new UsageError(`--out takes one case, but there are ${cases.length}`);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const work: Work = { verdicts: {} };
  const runner = new CaseRunner(limitsOf(options));
  try {
    const answers = pipelined(cases, (subject) => runner.evaluate(subject, kernel, { mesh: out !== undefined }));
    let index = 0;
    for await (const answer of answers) {
      const { name } = cases[index++];
      countWork(work, answer.status, answer);
      if (answer.status !== 'ok' && answer.status !== 'unsupported') process.exitCode ??= exitStatus.found;
      if (answer.unreadable) {
        note(`brepfarm: ${name}: ${answer.reason}`);
        process.exitCode = exitStatus.badInput;
      }
      await print(formatLine(evaluatedLine(name, await withMeshMeasures(answer)), json, options.log));
      if (out) await writeResult(out, cases[0], answer);
    }
  } finally {
    runner.close();
  }
  requireWork(kernel.name, work);
}
