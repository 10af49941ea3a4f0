import type { Ruling, SolidCase } from '../../../corpus/format/index.js';
import { inlineJson } from '../formats/case.js';
import type { Dialect } from './dialect.js';
import { symptomsOf, type Witness, type WrongMeasure } from './symptoms.js';

/** The end of a script: it prints what it sees in `result`, and sets `faulty`. */
export type Check = (dialect: Dialect) => string;

export const checkHelpers = {
  openEdges: `/** The edges that more triangles run along one way than the other. A closed mesh has none. */
function openEdges(triangles) {
  const uses = new Map();
  const count = (from, to, step) => uses.set(\`(\${from}) to (\${to})\`, (uses.get(\`(\${from}) to (\${to})\`) ?? 0) + step);
  for (const [a, b, c] of triangles) {
    for (const [from, to] of [[a, b], [b, c], [c, a]]) count(from, to, 1), count(to, from, -1);
  }
  return [...uses].filter(([, balance]) => balance > 0).map(([edge]) => edge);
}`,
  probe: `/** How often the triangles wind round a point (1 inside, 0 outside), and whether one passes within \`reach\` of it. */
function probe(triangles, point, reach) {
  // Slivers defeat floating point, so this works on integers.
  const exact = (x) => BigInt(Math.round(x * 2 ** 200));
  const minus = (u, v) => u.map((x, axis) => x - v[axis]);
  const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const cross = (u, v) => [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const sign = (x) => Number(x > 0n) - Number(x < 0n);
  const [ray, near] = [[982451653n, 573259391n, 314606891n], exact(reach) ** 2n];
  let [winding, onBoundary] = [0, false];
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((corner) => minus(corner.map(exact), point.map(exact)));
    const normal = cross(minus(b, a), minus(c, a));
    const [height, sides] = [dot(a, normal), [cross(a, b), cross(b, c), cross(c, a)]];
    if (sides.every((side) => sign(dot(side, ray)) === sign(height))) winding += sign(height);
    const over = sides.every((side) => dot(side, normal) >= 0n) && height ** 2n < near * dot(normal, normal);
    onBoundary ||= over || [a, b, c].some((corner) => dot(corner, corner) < near);
  }
  return { winding, onBoundary };
}`,
};

function measureCheck({ name, right, bound }: WrongMeasure): Check {
  return (dialect) => `const [${name}, right] = [${dialect[name]}, ${right}];
console.log(\`The ${name} is \${${name}}, and should be \${right}.\`);
const faulty = !(Math.abs(${name} - right) < ${bound});`;
}

const validityCheck = (valid: string) => `const faulty = !${valid};
console.log(\`By the kernel's own check the result is \${faulty ? 'invalid' : 'valid'}.\`);`;

const openEdgesCheck: Check = ({ triangles }) => `const open = openEdges(${triangles});
console.log(\`The mesh has \${open.length} open edges, and should have none.\`);
for (const edge of open.slice(0, 3)) console.log(\`  \${edge}\`);
const faulty = open.length > 0;`;

const closedCheck: Check = (dialect) => (dialect.valid ? validityCheck(dialect.valid) : openEdgesCheck(dialect));

/** A fault of the mesher is looked for in the mesh, and any other in the solid itself, if the kernel has one. */
function pointCheck({ point, side, tolerance, reach }: Witness, inMesh: boolean): Check {
  const probing = (triangles: string) => `const { winding, onBoundary } = probe(${triangles}, witness, ${reach});
const found = onBoundary ? 'on the boundary of' : (['outside', 'inside'][winding] ?? \`wound round \${winding} times by\`);`;
  return (dialect) => `const witness = ${inlineJson(point)};
${dialect.side && !inMesh ? `const found = ${dialect.side(reach)};` : probing(dialect.triangles)}
console.log(\`(\${witness.join(', ')}) is \${found} the ${inMesh ? 'mesh' : 'result'}, and should be ${side}side by more than ${Number(tolerance.toPrecision(2))}.\`);
const faulty = found !== '${side}side';`;
}

const meshVolumeCheck =
  (right: number, bound: number): Check =>
  ({
    triangles,
  }) => `const cone = ([a, b, c]) => [0, 1, 2].reduce((sum, k) => sum + a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]), 0) / 6;
const [enclosed, right] = [${triangles}.reduce((sum, triangle) => sum + cone(triangle), 0), ${right}];
console.log(\`The mesh encloses \${enclosed}, and should enclose about \${right}.\`);
const faulty = !(Math.abs(enclosed - right) <= ${bound});`;

/** Says first what the kernel itself makes of the solid, so that no reader takes the fault for the Boolean's. */
const ofMesher =
  (check: Check, volume: number): Check =>
  (dialect) =>
    `console.log(\`The solid's own volume is \${${dialect.volume}}, for a true ${volume}. The fault is in its mesh.\`);\n${check(dialect)}`;

/** For a crash, a refusal or a hang: getting this far is all that is asked. */
const completionCheck: Check = ({ triangles }) => `console.log(\`The result has \${${triangles}.length} triangles.\`);
const faulty = false;`;

/** The ways in which a script could show what the judge found, plainest first. Each holds of a right answer. */
export function checksFor(subject: SolidCase, ruling: Ruling): Check[] {
  const { answered, measures, witness, mesh } = symptomsOf(subject, ruling);
  if (!answered) return [completionCheck];
  const atWitness = witness ? [pointCheck(witness, mesh !== undefined)] : [];
  if (mesh)
    return [openEdgesCheck, meshVolumeCheck(mesh.right, mesh.bound), ...atWitness].map((each) =>
      ofMesher(each, mesh.right),
    );
  if (ruling.check === 'closed') return [closedCheck];
  const checks = [...measures.map(measureCheck), ...atWitness];
  return checks.length > 0 && ruling.verdict === 'wrong' ? checks : [...checks, closedCheck];
}
