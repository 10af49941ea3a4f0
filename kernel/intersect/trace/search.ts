/** Subdivides a pair until each cell is empty, holds one proved arc, or is a contact. */
import { RefusalError } from '../../math/errors.js';
import { add } from '../../math/vec3.js';
import type { Scales } from '../scales.js';
import { clipArc, fit, coefficientRange, oriented, type IntersectionArc, type SingularBall } from './arc.js';
import { resolveContact } from './contact.js';
import { CUT } from './contour.js';
import {
  isShallow,
  middleOf,
  PARAMETERS,
  pointOf,
  rootCell,
  type ParameterCell,
  type CellEstimate,
  type PatchPair,
} from './pair.js';

export interface Findings {
  arcs: IntersectionArc[];
  spots: SingularBall[];
  /** The balls in which the intersection was found without proof. */
  contacts: SingularBall[];
}

/** The work that is left, counted in cells. */
export interface Budget {
  cells: number;
}

/** An isolated tangency keeps few cells open at each depth. More than this means a curve of them, or nearly one. */
const MAX_FRONT = 36;

interface Open {
  cell: ParameterCell;
  look: CellEstimate;
  /** Whether subdividing a cell round this one has already proved hopeless. */
  crowded?: boolean;
}

export class PairSearch {
  private readonly found: Findings = { arcs: [], spots: [], contacts: [] };
  private coincident = false;

  constructor(
    private readonly pair: PatchPair,
    private readonly scales: Scales,
    private readonly budget: Budget,
  ) {}

  run(): Findings | 'coincident' {
    const stack = this.examine([rootCell(this.pair)], this.found.arcs);
    for (let open = stack.pop(); open && !this.coincident; open = stack.pop()) {
      const { cell, look } = open;
      let { crowded } = open;
      if (look.level || isShallow(this.pair, cell)) {
        const left = look.level || crowded ? undefined : this.prove(open);
        if (left) stack.push(...left);
        if (left || this.settle(open)) continue;
        crowded = true;
      }
      stack.push(...this.examine(halves(open), this.found.arcs).map((half) => ({ ...half, crowded })));
    }
    return this.coincident ? 'coincident' : this.found;
  }

  /** Adds the arcs of the cells that can be proved as they are, and returns the others. */
  private examine(cells: ParameterCell[], arcs: IntersectionArc[]): Open[] {
    return cells.flatMap((cell) => {
      this.spend(1, cell);
      const look = this.pair.narrow(cell);
      if (!look) return [];
      const traced = look.graphOver === undefined ? undefined : this.trace(cell, look, look.graphOver);
      if (traced) arcs.push(...traced);
      return traced ? [] : [{ cell, look }];
    });
  }

  /** Subdivides a cell to the end, unless the front grows too wide. Returns the cells within the tolerance. */
  private prove(start: Open): Open[] | undefined {
    const arcs: IntersectionArc[] = [];
    const level: Open[] = [];
    for (let front = [start]; front.length > 0;) {
      const next = this.examine(front.flatMap(halves), arcs);
      level.push(...next.filter(({ look }) => look.level));
      front = next.filter(({ look }) => !look.level);
      if (front.length + level.length > MAX_FRONT) return undefined;
    }
    this.found.arcs.push(...arcs);
    return level;
  }

  /** Resolves a cell as a contact, or failing that, if it is small and within the tolerance, as one point. */
  private settle({ cell, look }: Open): boolean {
    const { pair, scales, found } = this;
    const contact = resolveContact(pair, cell, look, scales, (cells) => this.spend(cells, cell));
    if (contact === 'coincident') return (this.coincident = true);
    const sample = middleOf(cell.box);
    pair.complete(sample);
    const radius = Math.max(look.extents[0] + look.extents[1], 8 * scales.margin);
    const whole = { point: pointOf(sample), radius, pair, sample, located: false };
    if (!contact && !(look.level && radius < 20 * Math.sqrt(scales.tolerance * scales.size))) return false;
    found.arcs.push(...(contact?.arcs ?? []));
    found.spots.push(...(contact?.spots ?? [whole]));
    found.contacts.push(whole);
    return true;
  }

  /** Fits an arc across the cell, and proves that it is all that the cell holds. */
  private trace({ own, box }: ParameterCell, look: CellEstimate, graphOver: number): IntersectionArc[] | undefined {
    const { pair } = this;
    const { accuracy, margin } = this.scales;
    const size = Math.max(...look.extents);
    const widths = look.extents.map((_, k) => box[2 * k + 1] - box[2 * k]);
    // The step of each parameter that is as long as the cell.
    const steps = look.extents.map((extent, k) => Math.min(1, (widths[k] * size) / extent));
    const middle = middleOf(box);
    let [last, before] = [
      { t: 0, sample: middle },
      { t: 0, sample: middle },
    ];
    const fitted = fit((t) => {
      const ahead = last.t === before.t ? 0 : (t - last.t) / (last.t - before.t);
      const sample = last.sample.map((x, k) => x + ahead * (x - before.sample[k]));
      sample[PARAMETERS + graphOver] = t === 1 ? box[2 * graphOver + 1] : box[2 * graphOver] + t * widths[graphOver];
      if (!pair.solve(sample, graphOver)) return undefined;
      [before, last] = [last, { t, sample }];
      return steps.every((step, k) => Math.abs(sample[PARAMETERS + k] - middle[PARAMETERS + k]) < 3 * step)
        ? sample
        : undefined;
    }, 0);
    // A small loop is owed as many digits as a large one, as far as the rounding allows.
    if (
      !fitted ||
      fitted.tail > Math.min(accuracy, Math.max((100 * accuracy * size) / this.scales.size, accuracy / 300))
    )
      return undefined;
    const { channels } = fitted;
    channels[PARAMETERS + graphOver] = channels[0].map(
      (_, i, { length }) => box[2 * graphOver] + (widths[graphOver] * i) / (length - 1),
    );
    const pads = steps.map((step) => 0.01 * step);
    const hull = pads.flatMap((pad, k) => {
      const [low, high] = coefficientRange(channels[PARAMETERS + k]);
      return [Math.min(box[2 * k], low - 1.01 * pad), Math.max(box[2 * k + 1], high + 1.01 * pad)];
    });
    const proof = pair.certify(channels, graphOver, hull, pads);
    if (!proof || proof.bound > accuracy + 2 * proof.floor) return undefined;
    return clipArc({ pair, channels, bound: proof.bound, proved: true }, own, margin, graphOver).map(oriented);
  }

  private spend(cells: number, { box }: ParameterCell): void {
    const { a, b = a } = this.pair;
    // A net of 36 points counts as one cell, and a larger one for more.
    if ((this.budget.cells -= cells * Math.max(1, Math.max(a.data.length, b.data.length) / (4 * 36))) >= 0) return;
    const [, , , u, v] = middleOf(box);
    const near = add(this.pair.a.frameAt(u, v)[0], this.scales.origin);
    throw new RefusalError('subdivision reached its limit before the surfaces were told apart', near);
  }
}

/** Cuts the longest side. The second patch's sides count for less, since they shrink to fit the first's. */
function halves({ cell: { own, box }, look }: Open): ParameterCell[] {
  const lengths = look.extents.map((extent, k) => (k < 2 ? extent : 0.4 * extent));
  const k = 2 * lengths.indexOf(Math.max(...lengths));
  const cut = box[k] + CUT * (box[k + 1] - box[k]);
  return [k + 1, k].map((side) => ({ own: own.with(side, cut), box: box.with(side, cut) }));
}
