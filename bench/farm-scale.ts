// Whether memory and rate stay the same when a run is ten times as long.
// Arguments: the shorter run's count (100000), and then further arguments for `brepfarm sweep`.
import { measureSweep, onNewFarm, printMeasured, type Measured } from './farm/sweeps.js';

const [count = '100000', ...rest] = process.argv.slice(2);
const args = rest.length > 0 ? rest : ['rotated-cubes'];

const runs: Measured[] = [];
for (const cases of [Number(count), 10 * Number(count)]) {
  const measured = await onNewFarm((settings) => measureSweep([...args, '--count', String(cases)], { settings }));
  printMeasured(measured);
  runs.push(measured);
}

const [short, long] = runs;
const totalMb = ({ usage }: Measured) => usage.reduce((sum, { peakMb }) => sum + peakMb, 0);
console.log(
  `The longer run has ${(long.rate / short.rate).toFixed(2)} times the rate, and this many times the peak memory:`,
);
for (const { role, peakMb } of long.usage) {
  const before = short.usage.find((usage) => usage.role === role)?.peakMb ?? NaN;
  console.log(`  ${role.padEnd(9)} ${(peakMb / before).toFixed(2)}`);
}
console.log(`  ${'together'.padEnd(9)} ${(totalMb(long) / totalMb(short)).toFixed(2)}`);
