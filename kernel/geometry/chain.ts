import { NurbsCurve } from './nurbs-curve.js';

/**
 * Curves that follow one another, as one spline of the highest degree among them. Where two leave a gap, the second is
 * moved to the end of the first.
 */
export function chained(curves: readonly NurbsCurve[]): NurbsCurve {
  const degree = curves.reduce((most, curve) => Math.max(most, curve.degree), 1);
  const pieces = curves.flatMap((curve) => (curve.degree === degree ? curve : raised(curve, degree)));
  const net = [...pieces[0].net];
  const knots = pieces[0].knots.slice(0, -1);
  for (const piece of pieces.slice(1)) {
    // Weights may all be scaled alike, so those at the joint can be made one.
    const factor = net[net.length - 1] / piece.net[3];
    for (const value of piece.net.subarray(4)) net.push(factor * value);
    const shift = knots[knots.length - 1] - piece.domain[0];
    for (const knot of piece.knots.slice(degree + 1, -1)) knots.push(knot + shift);
  }
  return new NurbsCurve(degree, [...knots, knots[knots.length - 1]], Float64Array.from(net));
}

function raised(curve: NurbsCurve, degree: number): NurbsCurve[] {
  return curve.beziers().map((bezier) => {
    let { net, knots } = bezier;
    for (let n = curve.degree + 1; n <= degree; n++) {
      const lower = net;
      net = Float64Array.from({ length: 4 * n + 4 }, (_, k) => {
        const share = (k >> 2) / n;
        return (share > 0 ? share * lower[k - 4] : 0) + (share < 1 ? (1 - share) * lower[k] : 0);
      });
      knots = [knots[0], ...knots, bezier.domain[1]];
    }
    return new NurbsCurve(degree, knots, net);
  });
}
