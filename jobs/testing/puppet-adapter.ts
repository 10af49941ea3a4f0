// An adapter for tests, which misbehaves inside the sandbox's child as a case's name tells it to.
import { Declined, type AdapterContext, type Evaluate } from '../kernels/adapter.js';

const kept: unknown[] = [];
let poisoned = false;

export function load({ name }: AdapterContext): Evaluate {
  if (name === 'unloadable') throw new Error('no such library');
  return (subject) => {
    const [trick] = subject.name.split(' ');
    if (trick === 'spin') for (;;);
    if (trick === 'exit') process.exit(7);
    if (trick === 'throw') throw new RangeError('too deep');
    if (trick === 'trap' || (trick === 'victim' && poisoned)) throw new WebAssembly.RuntimeError('unreachable');
    if (trick === 'decline') throw new Declined('unsupported', 'no boxes');
    if (trick === 'hoard') for (;;) kept.push(new Array(1 << 20).fill(0.5));
    if (trick === 'poison') poisoned = true;
    if (trick === 'slow') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    const size = trick === 'large' ? 300_000 : 3;
    const mesh = {
      positions: Float64Array.from({ length: size }, (_, i) => i / 3),
      triangles: Uint32Array.of(0, 1, 2),
    };
    return { status: 'ok', reason: subject.name, measures: { pid: process.pid }, mesh };
  };
}
