// An outside kernel for the unit cube. A case's first tag chooses the flaw; with none, it refuses in the case's words.
import { createInterface } from 'node:readline';

const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);
const triangles = '021 123 456 576 014 154 263 367 042 246 135 375'.split(' ').map((word) => [...word].map(Number));

const flaws = {
  none: { vertices: corners, triangles },
  crack: { vertices: [...corners, [1 + 1e-9, 1, 1]], triangles: triangles.with(11, [3, 8, 5]) },
  fold: { vertices: corners.with(7, [0.3, 0.4, -0.5]), triangles },
};

for await (const line of createInterface(process.stdin)) {
  const { name, tags = [] } = JSON.parse(line);
  const mesh = flaws[tags[0]];
  console.log(JSON.stringify(mesh ? { status: 'ok', tolerance: 1e-12, ...mesh } : { status: 'refused', reason: name }));
}
