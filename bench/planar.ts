// Polyhedral Booleans: native against a peer, on one thread.
// npm run bench -- planar [CASE-FILE] [--peer manifold] [--seed 1] [--repeats 5] [--only WORKLOAD]
import { parseArgs } from 'node:util';
import { readCaseFile, type Case } from '../corpus/format/index.js';
import { median, trial } from './planar/launch.js';
import { planarWorkloads } from './planar/workloads.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    peer: { type: 'string', default: 'manifold' },
    seed: { type: 'string', default: '1' },
    repeats: { type: 'string', default: '5' },
    only: { type: 'string' },
  },
});

const workloads = new Map<string, Case[]>();
for (const subject of positionals.length > 0 ? readCaseFile(positionals[0]) : planarWorkloads(options.seed)) {
  const name = subject.tags?.[0] ?? subject.name;
  if (options.only === undefined || options.only === name)
    workloads.set(name, [...(workloads.get(name) ?? []), subject]);
}

const rows: Record<string, Record<string, number>> = {};
let logRatios = 0;
for (const [name, cases] of workloads) {
  const ours = await trial('native', cases, Number(options.repeats));
  const theirs = await trial(options.peer, cases, Number(options.repeats));
  // Native's time includes making its primitives, and the peer's leaves that out where it can.
  const nativeMs = median(ours.repeats.map(({ ms }) => ms));
  const peerMs = median(theirs.repeats.map(({ ms, primitivesMs }) => ms - primitivesMs));
  const scale = Math.max(...ours.volumes);
  const disagreement = Math.max(...ours.volumes.map((volume, i) => Math.abs(volume - theirs.volumes[i]) / scale));
  if (!(disagreement <= 1e-6)) process.exitCode = 1;
  logRatios += Math.log(nativeMs / peerMs);
  rows[name] = {
    'native ms': Number(nativeMs.toFixed(1)),
    [`${options.peer} ms`]: Number(peerMs.toFixed(1)),
    ratio: Number((nativeMs / peerMs).toFixed(2)),
    'native MB': Math.round(ours.peakMb),
    [`${options.peer} MB`]: Math.round(theirs.peakMb),
    'volumes differ by': Number(disagreement.toPrecision(1)),
  };
}
console.table(rows);
console.log(`Geometric mean of the ratios: ${Math.exp(logRatios / workloads.size).toFixed(2)}`);
if (process.exitCode) console.error('The volumes differ by more than 1e-6: one of the kernels is wrong.');
