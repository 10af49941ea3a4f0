import type { Measures, Ruling, SurfaceCase } from '../../../corpus/format/index.js';
import { inlineJson } from '../formats/case.js';

/** verb's curves are fitted through marched points, so a length this close is as right as it promises. */
const LENGTH_ALLOWANCE = 0.01;

/** Programs that intersect two surfaces with verb, each checked in one way against the `right` measures. */
export async function verbPrograms(subject: SurfaceCase, ruling: Ruling, right: Measures): Promise<string[]> {
  const { surfaceDataOf } = await import('../../kernels/verb/surfaces.js');
  const [a, b] = surfaceDataOf(subject.intersect) ?? [];
  const program = `// The package's CommonJS build does not load under Node.
import verb from './node_modules/verb-nurbs/build/js/verb.es.js';

const a = ${inlineJson(a)};
const b = ${inlineJson(b)};
const curves = verb.eval.Intersect.surfaces(a, b, ${subject.tolerance || 1e-3});
`;
  const { components = 0, length } = right;
  const missing = `console.log(\`Curves found: \${curves.length}. Separate pieces of the intersection: ${components}.\`);
const faulty = ${components === 0 ? 'curves.length > 0' : `curves.length < ${components}`};`;
  const measured = `const length = curves.reduce((sum, curve) => sum + verb.eval.Analyze.rationalCurveArcLength(curve), 0);
console.log(\`The curves' length is \${length}, and should be ${length}.\`);
const faulty = !(Math.abs(length - ${length}) <= ${LENGTH_ALLOWANCE} * ${length});`;
  const straying = `const { Analyze, Eval } = verb.eval;
const points = curves.flatMap((curve) => {
  const [first, last, count] = [curve.knots[0], curve.knots.at(-1), 6 * curve.knots.length];
  return Array.from({ length: count + 1 }, (_, i) => Eval.rationalCurvePoint(curve, first + ((last - first) * i) / count));
});
const gap = (surface, point) => verb.core.Vec.dist(point, Analyze.rationalSurfaceClosestPoint(surface, point));
const worst = points.reduce((most, point) => Math.max(most, gap(a, point), gap(b, point)), 0);
console.log(\`The curves stray \${worst} from a surface, and should keep within ${ruling.tolerance}.\`);
const faulty = worst > ${ruling.tolerance};`;
  const completes = 'console.log(`Curves found: ${curves.length}.`);\nconst faulty = false;';
  const answered = ruling.verdict === 'wrong' || ruling.verdict === 'invalid';
  const checks = [
    ...(right.components === undefined ? [] : [missing]),
    ...(length ? [measured] : []),
    ...(ruling.tolerance && (ruling.deviation ?? 0) > ruling.tolerance ? [straying] : []),
  ];
  return (answered && checks.length > 0 ? checks : [completes]).map((check) => `${program}\n${check}`);
}
