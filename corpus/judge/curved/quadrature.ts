export interface Node {
  /** From 0 to 1. */
  at: number;
  weight: number;
}

/** The Gauss–Legendre rule with so many nodes. */
export function gaussRule(count: number): Node[] {
  return Array.from({ length: count }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [value, before] = [x, 1];
      for (let k = 2; k <= count; k++) [value, before] = [((2 * k - 1) * x * value - (k - 1) * before) / k, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { at: (x + 1) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

const kronrodHalf = [
  [0.991455371120812, 0.022935322010529],
  [0.949107912342759, 0.063092092629979],
  [0.864864423359769, 0.10479001032225],
  [0.741531185599394, 0.140653259715525],
  [0.586087235467691, 0.169004726639268],
  [0.405845151377397, 0.190350578064785],
  [0.207784955007898, 0.204432940075299],
  [0, 0.209482141084728],
];

const seven = gaussRule(7);

/** Kronrod's 15 nodes. Every other one is a node of Gauss's 7, and the gap between the two rules estimates the error. */
export const kronrodRule: (Node & { coarseWeight: number })[] = Array.from({ length: 15 }, (_, i) => {
  const [x, weight] = kronrodHalf[Math.min(i, 14 - i)];
  return {
    at: (1 + Math.sign(i - 7) * x) / 2,
    weight: weight / 2,
    coarseWeight: i % 2 === 1 ? seven[(i - 1) / 2].weight : 0,
  };
});
