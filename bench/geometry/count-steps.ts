// Prints how many blocks of code a workload runs at ten times its size, over how many at its size. Unlike a time, that is
// the same on every run and machine. It has a process to itself, since counting must begin before the code is compiled.
import { Session } from 'node:inspector/promises';

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
const { workloads } = await import('./workloads.js');

async function stepsOf(work: () => unknown): Promise<number> {
  // Taking the counts also resets them.
  await session.post('Profiler.takePreciseCoverage');
  work();
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const blocks = result.flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges));
  return blocks.reduce((sum, { count }) => sum + count, 0);
}

for (const { size, prepare } of workloads.filter(({ name }) => name === process.argv[2])) {
  console.log(String((await stepsOf(prepare(10 * size))) / (await stepsOf(prepare(size)))));
}
