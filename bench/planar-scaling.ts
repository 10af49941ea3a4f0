// How polyhedral Booleans grow: with the number of faces, along a chain of cuts, and in Segal's (1990) iterated test.
// npm run bench -- planar-scaling [faces] [cuts] [iterated] [--seed 1]
import { parseArgs } from 'node:util';
import { Random } from '../corpus/families/random.js';
import { buildSolid } from '../jobs/kernels/native/build-solid.js';
import {
  box,
  countElements,
  difference,
  intersection,
  measure,
  toleranceOf,
  union,
  validate,
} from '../kernel/index.js';
import { median, trial } from './planar/launch.js';
import { millingPath, twoSpheres } from './planar/workloads.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: 'string', default: '1' } },
});
const rounded = (value: number): number => Number(value.toPrecision(3));

/** The same two spheres at a hundred thousand triangles together, and at a million. Memory includes the validity check. */
async function faces(): Promise<void> {
  const rows: Record<string, Record<string, number>> = {};
  for (const kernel of ['native', 'manifold']) {
    const sizes = [];
    for (const segments of [224, 708]) {
      const subject = { name: 'spheres', ...twoSpheres(new Random(values.seed), segments) };
      const { repeats, peakMb } = await trial(kernel, [subject], 3);
      sizes.push({ ms: median(repeats.map(({ ms, primitivesMs }) => ms - primitivesMs)), peakMb });
    }
    const [small, large] = sizes;
    rows[kernel] = {
      'ms, 100k': rounded(small.ms),
      'ms, 1M': rounded(large.ms),
      'times the time': rounded(large.ms / small.ms),
      'MB, 100k': rounded(small.peakMb),
      'MB, 1M': rounded(large.peakMb),
      'times the memory': rounded(large.peakMb / small.peakMb),
    };
  }
  console.table(rows);
}

function cuts(): void {
  const tools = millingPath(new Random(values.seed), 1500).map((model) => buildSolid({ model }));
  const block = box([-1, -1, -1], [1, 1, 1]);
  tools.slice(0, 250).reduce((warming, tool) => difference(warming, tool), block);
  let part = block;
  const rows = [];
  for (let done = 0; done < tools.length; done += 250) {
    const before = countElements(part).faces;
    const start = performance.now();
    for (const tool of tools.slice(done, done + 250)) part = difference(part, tool);
    const msPerCut = (performance.now() - start) / 250;
    const { faces } = countElements(part);
    rows.push({
      cuts: done + 250,
      faces,
      'ms a cut': rounded(msPerCut),
      'µs a cut and face': rounded((1000 * msPerCut) / ((before + faces) / 2)),
    });
  }
  console.table(rows);
}

/** A solid against a turned copy of itself, by intersection and union in turn. */
function iterated(): void {
  const random = new Random(values.seed);
  let solid = box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);
  const rows = [];
  for (let step = 1, faces = 6; step <= 11 && faces < 1e6; step++) {
    const start = performance.now();
    const turned = solid.rotate(random.direction(), random.between(20, 70));
    solid = step % 2 === 1 ? intersection(solid, turned) : union(solid, turned);
    const ms = rounded(performance.now() - start);
    const facts = {
      volume: rounded(measure(solid).volume),
      tolerance: rounded(toleranceOf(solid)),
      valid: validate(solid).valid,
    };
    faces = countElements(solid).faces;
    rows.push({ step, faces, ms, ambiguities: solid.report?.ambiguities.length, ...facts });
  }
  console.table(rows);
}

for (const [name, part] of Object.entries({ faces, cuts, iterated })) {
  if (positionals.length === 0 || positionals.includes(name)) await part();
}
