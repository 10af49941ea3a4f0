import type { Command } from 'commander';
import type { Answer } from '../../../corpus/format/index.js';
import { UsageError } from '../../../jobs/errors.js';
import { readAllCases } from '../../../jobs/inputs/files.js';
import { isMeshPath, writeMesh } from '../../../jobs/inputs/meshes.js';
import { withMeshMeasures } from '../../../jobs/kernels/mesh-measures.js';
import { resolveKernel } from '../../../jobs/kernels/resolve.js';
import { CaseRunner, pipelined } from '../../../jobs/kernels/runner.js';
import { addLimitOptions, jsonOption, kernelOption, limitsOf, type LimitOptions } from '../options.js';
import { exitStatus, note, print } from '../output.js';
import { evaluatedLine, formatLine } from '../result-lines.js';

interface Options extends LimitOptions {
  kernel?: string;
  out?: string;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<file...>', 'case files, meshes, ids of stored cases, or - for standard input')
    .addOption(kernelOption())
    .option('-o, --out <mesh>', "write the one case's result as .stl, .obj or .off");
  addLimitOptions(command).addOption(jsonOption()).action(run);
}

async function writeResult(path: string, { mesh }: Answer): Promise<void> {
  if (mesh) return writeMesh(path, mesh);
  note(`${path} was not written: the kernel gave no mesh`);
  process.exitCode = exitStatus.found;
}

async function run(files: string[], options: Options): Promise<void> {
  const { out, json } = options;
  if (out !== undefined && !isMeshPath(out))
    throw new UsageError(`--out ${out}: the name must end in .stl, .obj or .off`);
  const cases = await readAllCases(files);
  if (out && cases.length !== 1) throw new UsageError(`--out takes one case, but there are ${cases.length}`);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const runner = new CaseRunner(limitsOf(options));
  try {
    const answers = pipelined(cases, (subject) => runner.evaluate(subject, kernel, { mesh: out !== undefined }));
    let index = 0;
    for await (const answer of answers) {
      if (answer.status !== 'ok' && answer.status !== 'unsupported') process.exitCode = exitStatus.found;
      await print(formatLine(evaluatedLine(cases[index++].name, await withMeshMeasures(answer)), json));
      if (out) await writeResult(out, answer);
    }
  } finally {
    runner.close();
  }
}
