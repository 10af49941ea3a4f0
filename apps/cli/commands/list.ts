import type { Command } from 'commander';

export interface CommandEntry {
  name: string;
  summary: string;
  /** `define` adds the arguments, the options and the action. The program ends when the action's promise does. */
  load(): Promise<{ define(command: Command): void }>;
}

// prettier-ignore
export const commands: readonly CommandEntry[] = [
  // A new command is one file and one line here.
  { name: 'sweep', summary: 'run cases through the farm and store the results', load: () => import('./sweep.js') },
  { name: 'check', summary: 'run and judge cases, with no farm', load: () => import('./check.js') },
  { name: 'eval', summary: 'evaluate cases on one kernel, with no judge', load: () => import('./eval.js') },
  { name: 'cases', summary: 'print generated or stored cases', load: () => import('./cases.js') },
  { name: 'results', summary: "print a run's results", load: () => import('./results.js') },
  { name: 'runs', summary: 'list runs', load: () => import('./runs.js') },
  { name: 'resume', summary: 'carry on with an interrupted run', load: () => import('./resume.js') },
  { name: 'cancel', summary: 'end a run for good', load: () => import('./cancel.js') },
  { name: 'worker', summary: 'be a worker node', load: () => import('./worker.js') },
  { name: 'workers', summary: 'list the workers that are alive', load: () => import('./workers.js') },
  { name: 'families', summary: 'list the families of cases', load: () => import('./families.js') },
  { name: 'kernels', summary: 'list the kernels', load: () => import('./kernels.js') },
];
