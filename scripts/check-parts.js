// node scripts/check-parts.js FOLDER reads each STEP file that the folder's index.jsonl lists, as lines of
// { file, bodies, volume, area, within }. Every body must be valid and have a closed mesh, and the sums must be the
// index's. Written as STEP again, it must read back the same, in our reader and in Open CASCADE's.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeShape } from '../dist/jobs/kernels/occt/measure.js';
import { loadOpenCascade, Scope } from '../dist/jobs/kernels/occt/scope.js';
import { countElements, measure, readStep, triangulate, validate, writeSolid } from '../dist/kernel/index.js';

/** Our own reader gets back the same surfaces, so only edges that were fitted again can differ. */
const READ_BACK = 1e-6;

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: node scripts/check-parts.js FOLDER');
  process.exit(2);
}

const oc = await loadOpenCascade();

function readByOpenCascade(bytes) {
  const scope = new Scope(oc);
  oc.FS.writeFile('/part.step', bytes);
  const reader = scope.own(new oc.STEPControl_Reader());
  reader.ReadFile('/part.step');
  reader.TransferRoots();
  const description = describeShape(scope, scope.own(reader.OneShape()));
  scope.close();
  return description;
}

function total(solids) {
  const sum = (name) => solids.reduce((sum, solid) => sum + measure(solid)[name], 0);
  return { volume: sum('volume'), area: sum('area') };
}

function compare(what, found, wanted, within) {
  for (const name of ['volume', 'area']) {
    if (!(Math.abs(found[name] / wanted[name] - 1) <= within))
      throw new Error(`${what} has the ${name} ${found[name]}, and not ${wanted[name]}`);
  }
}

function isClosed({ triangles }) {
  const balance = new Map();
  triangles.forEach((from, i) => {
    const to = triangles[i % 3 === 2 ? i - 2 : i + 1];
    const side = from < to ? `${from} ${to}` : `${to} ${from}`;
    balance.set(side, (balance.get(side) ?? 0) + Math.sign(to - from));
  });
  return triangles.length > 0 && [...balance.values()].every((count) => count === 0);
}

function checkBody(name, solid, within) {
  const [problem] = validate(solid).problems;
  if (problem) throw new Error(`${name} is invalid: ${problem}`);
  if (!isClosed(triangulate(solid))) throw new Error(`${name} has an open mesh`);
  const written = writeSolid(solid, 'step');
  const back = readStep(written, `${name} as written`).bodies.map((body) => body.read().solid);
  compare(`${name}, read back,`, total(back), measure(solid), READ_BACK);
  const { valid, measures } = readByOpenCascade(written);
  if (!valid || measures.solids !== countElements(solid).solids)
    throw new Error(`${name} is ${valid ? `${measures.solids} solids` : 'invalid'} in Open CASCADE`);
  compare(`${name}, in Open CASCADE,`, measures, measure(solid), within);
}

function checkPart(part) {
  const { bodies } = readStep(readFileSync(join(folder, part.file)), part.file);
  if (bodies.length !== part.bodies) throw new Error(`it has ${bodies.length} bodies, and not ${part.bodies}`);
  const solids = bodies.map((body) => body.read().solid);
  compare('it', total(solids), part, part.within);
  bodies.forEach(({ entity }, i) => {
    const isFirstOfItsShape = bodies.findIndex((body) => body.entity === entity) === i;
    if (isFirstOfItsShape) checkBody(`body ${i + 1}`, solids[i], part.within);
  });
}

const parts = readFileSync(join(folder, 'index.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
let failed = 0;
for (const part of parts) {
  try {
    checkPart(part);
  } catch (error) {
    console.log(`${part.file}: ${error.message}`);
    failed++;
  }
}
console.log(`parts: ${parts.length - failed} passed, ${failed} failed`);
if (failed > 0) process.exitCode = 1;
