import type { Command } from 'commander';

export interface CommandEntry {
  name: string;
  summary: string;
  /** Its arguments may name meshes, so it takes the options that say how to read them. */
  readsMeshes?: true;
  /** `define` adds the arguments, the options and the action. The program ends when the action's promise does. */
  load(): Promise<{ define(command: Command): void }>;
}

// prettier-ignore
export const commands: readonly CommandEntry[] = [
  // A new command is one file and one line here.
  { name: 'sweep', summary: 'run cases through the farm and store the results', load: () => import('./sweep.js'), readsMeshes: true },
  { name: 'serve', summary: 'serve the dashboards and the API', load: () => import('./serve.js') },
  { name: 'check', summary: 'run and judge cases, with no farm', load: () => import('./check.js'), readsMeshes: true },
  { name: 'eval', summary: 'evaluate cases on one kernel, with no judge', load: () => import('./eval.js'), readsMeshes: true },
  { name: 'cases', summary: 'print generated or stored cases', load: () => import('./cases.js'), readsMeshes: true },
  { name: 'compare', summary: 'find regressions between two kernels or runs', load: () => import('./compare.js'), readsMeshes: true },
  { name: 'schedule', summary: 'add, list, trigger and remove nightly sweeps', load: () => import('./schedule.js') },
  { name: 'failures', summary: "group a run's failures", load: () => import('./failures.js') },
  { name: 'accept', summary: 'mark failures as known, with a reason', load: () => import('./accept.js') },
  { name: 'minimize', summary: 'shrink a failing case', load: () => import('./minimize.js'), readsMeshes: true },
  { name: 'explain', summary: 'show where a case first goes wrong', load: () => import('./explain.js'), readsMeshes: true },
  { name: 'threshold', summary: 'find the range in which a kernel fails', load: () => import('./threshold.js'), readsMeshes: true },
  { name: 'bisect', summary: 'find the first bad commit or release', load: () => import('./bisect.js'), readsMeshes: true },
  { name: 'repro', summary: 'write a standalone script for a bug report', load: () => import('./repro.js'), readsMeshes: true },
  { name: 'pin', summary: 'add a case to the regression corpus', load: () => import('./pin.js'), readsMeshes: true },
  { name: 'results', summary: "print a run's results", load: () => import('./results.js') },
  { name: 'runs', summary: 'list runs', load: () => import('./runs.js') },
  { name: 'resume', summary: 'carry on with an interrupted run', load: () => import('./resume.js') },
  { name: 'cancel', summary: 'end a run for good', load: () => import('./cancel.js') },
  { name: 'worker', summary: 'be a worker node', load: () => import('./worker.js') },
  { name: 'workers', summary: 'list the workers that are alive', load: () => import('./workers.js') },
  { name: 'families', summary: 'list the families of cases', load: () => import('./families.js') },
  { name: 'kernels', summary: 'list the kernels', load: () => import('./kernels.js') },
  { name: 'prune', summary: "delete old runs' passing results", load: () => import('./prune.js') },
  { name: 'export', summary: 'write runs to an archive', load: () => import('./export.js') },
  { name: 'import', summary: 'add the runs of an archive', load: () => import('./import.js') },
  { name: 'doctor', summary: "check this node's set-up", load: () => import('./doctor.js') },
];
