// Results judged and stored each second, and what each kind of process uses for them.
// The arguments are those of `brepfarm sweep`: families or a case file, --count, --kernel, --workers.
import { measureSweep, onNewFarm, printMeasured } from './farm/sweeps.js';

const args = process.argv.length > 2 ? process.argv.slice(2) : ['rotated-cubes', '--count', '100000'];
console.log(`brepfarm sweep ${args.join(' ')}`);
printMeasured(await onNewFarm((settings) => measureSweep(args, { settings })));
