// Reads every mesh in some folders with the kernel and with Manifold. Each that the kernel reads is united with a turned
// copy, written as STL and read back. Usage: npm run bench -- meshes FOLDER…
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Module from 'manifold-3d';
import { isMeshPath } from '../jobs/inputs/meshes.js';
import * as kernel from '../kernel/index.js';
import { readableFormatOf } from '../kernel/io/formats.js';
import { meshParsers } from '../kernel/io/mesh-files.js';
import type { MeshFile } from '../kernel/io/mesh.js';

/** A reading this many times slower for a triangle than the median is timed again: it may have had to compile its path. */
const SUSPECT = 4;

const manifold = await Module();
manifold.setup();

function manifoldReads({ vertices, faces }: MeshFile): boolean {
  const triVerts = new Uint32Array(
    faces.flatMap((face) => face.slice(2).flatMap((last, i) => [face[0], face[i + 1], last])),
  );
  const mesh = new manifold.Mesh({ numProp: 3, vertProperties: new Float32Array(vertices.flat()), triVerts });
  try {
    mesh.merge();
    const solid = new manifold.Manifold(mesh);
    const reads = !solid.isEmpty();
    solid.delete();
    return reads;
  } catch {
    return false;
  }
}

function timedRead(path: string): { solid: kernel.Solid; microseconds: number } {
  const bytes = readFileSync(path);
  const start = process.cpuUsage();
  const solid = kernel.readSolid(bytes, path);
  const { user, system } = process.cpuUsage(start);
  return { solid, microseconds: user + system };
}

/** Rounding to float32 may move the whole boundary by half a step. */
function unionReadsBack(solid: kernel.Solid): boolean {
  const united = kernel.union(solid, solid.rotate([1, 2, 3], 37, kernel.measure(solid).centroid));
  const { volume, area } = kernel.measure(united);
  const { min, max } = kernel.boundingBox(united);
  const rounding = 2 ** -23 * Math.max(...[...min, ...max].map(Math.abs));
  const copy = kernel.readSolid(kernel.writeSolid(united, 'stl'));
  return kernel.validate(united).valid && Math.abs(kernel.measure(copy).volume - volume) <= rounding * area;
}

const paths = process.argv.slice(2).flatMap((folder) =>
  readdirSync(folder)
    .map((name) => join(folder, name))
    .filter(isMeshPath),
);
const read: { path: string; triangles: number; cost: number }[] = [];
const counts = {
  meshes: paths.length,
  manifoldReads: 0,
  nativeReads: 0,
  mended: 0,
  onlyManifoldReads: 0,
  unionsReadBack: 0,
};
for (const path of paths) {
  let peerReads = false;
  try {
    const bytes = readFileSync(path);
    const mesh = meshParsers[readableFormatOf(bytes, path) as keyof typeof meshParsers](bytes, path);
    counts.manifoldReads += Number((peerReads = manifoldReads(mesh)));
    const { solid, microseconds } = timedRead(path);
    const triangles = mesh.faces.reduce((sum, face) => sum + face.length - 2, 0);
    read.push({ path, triangles, cost: microseconds / triangles });
    counts.nativeReads++;
    counts.mended += Number(solid.report !== undefined);
    if (unionReadsBack(solid)) counts.unionsReadBack++;
    else console.log(`${path}: its union is invalid, or reads back with another volume`);
  } catch (error) {
    if (!(error instanceof kernel.InputError)) throw error;
    counts.onlyManifoldReads += Number(peerReads && read.at(-1)?.path !== path);
    console.log(`${peerReads ? 'Manifold reads' : 'Neither reads'} ${error.message}`);
  }
}
console.log(counts);
const median = read.map(({ cost }) => cost).sort((a, b) => a - b)[read.length >> 1];
for (const entry of read) {
  for (let again = 0; again < 2 && entry.cost > SUSPECT * median; again++)
    entry.cost = Math.min(entry.cost, timedRead(entry.path).microseconds / entry.triangles);
}
console.log(`The median read takes ${median?.toFixed(0)} µs a triangle. The slowest, as multiples of that:`);
for (const { path, triangles, cost } of read.sort((a, b) => b.cost - a.cost).slice(0, 5))
  console.log(`${(cost / median).toFixed(1)}  ${path} (${triangles} triangles)`);
