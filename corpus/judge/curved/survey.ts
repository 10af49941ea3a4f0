import { applyMatrix, type Point } from '../../format/index.js';
import type { Cast, Caster, Neighbour } from './caster.js';
import { mapRay, type Implicit, type Margin } from './implicit.js';

/** A range of u over which the rays keep one pattern. */
export interface Panel {
  from: number;
  to: number;
  pattern: string;
}

const goldenShare = 0.381966;

/** Finds the values of u at which the pattern of one face's rays changes. */
export class Survey {
  /** How closely each change is located. */
  readonly precision: number;
  private readonly casts: Pick<Cast, 'u' | 'pattern'>[] = [];
  private known: Panel[] = [];
  private unsorted = false;

  /** `density` multiplies the number of rays to begin with. */
  constructor(
    readonly caster: Caster,
    density: number,
  ) {
    const { face, body } = caster.placed;
    this.precision = Math.max(1e-14, (face.partial ? 1e-7 : 1e-9) * Math.min(1, caster.scene.size / body.size));
    // A patch may rise and fall once in each cell, and its cells lie in rows.
    const samples = face.samples + (face.partial ? 0 : 2 * Math.ceil(Math.sqrt(caster.cellsNear)));
    const count = caster.neighbours.some(({ surfaces }) => surfaces.length > 0) ? samples * density : 1;
    // The grid is shifted off the seam and the angles at which shapes are usually placed, and runs past both ends.
    const grid = Array.from({ length: count + 4 }, (_, i) => (i - 1.618) / count);
    for (const u of [0, 1, ...grid, ...(face.trim?.landmarks.map((point) => face.sweepOf(point)) ?? [])]) this.look(u);
    for (const neighbour of caster.neighbours)
      for (const { implicit } of neighbour.surfaces) this.hunt(grid, neighbour, implicit);
  }

  look(u: number): void {
    if (u >= 0 && u <= 1) this.add(this.caster.cast(u));
  }

  add(cast: Cast): void {
    this.casts.push(cast);
    this.unsorted = true;
  }

  /**
   * Looks at points where other faces met this one, and between them. So a piece of boundary that one face has found
   * is found by its neighbours too, however small. True if that showed anything new.
   */
  visit(points: readonly Point[]): boolean {
    const { face, body } = this.caster.placed;
    const sweeps = points.map((point) => face.sweepOf(applyMatrix(body.inverse, point))).sort((a, b) => a - b);
    const panels = this.panels();
    for (const u of sweeps.flatMap((each, i) => (i === 0 ? [each] : [(sweeps[i - 1] + each) / 2, each]))) {
      const panel = panels.find(({ from, to }) => u >= from && u <= to);
      if (panel) this.check(this.caster.cast(u), panel);
    }
    return this.unsorted;
  }

  /**
   * Takes note of a ray through a panel. One that belies it is news, unless it is within the precision of an end. One that
   * agrees is kept too, or rays of another pattern on both sides of it would later be taken for one panel.
   */
  check(cast: Cast, { from, to, pattern }: Panel): void {
    if (cast.pattern === pattern) this.casts.push({ u: cast.u, pattern });
    else if (Math.min(cast.u - from, to - cast.u) > 4 * this.precision) this.add(cast);
  }

  get settled(): boolean {
    return !this.unsorted;
  }

  panels(): Panel[] {
    if (!this.unsorted) return this.known;
    this.bisect();
    const panels: Panel[] = [];
    this.casts.forEach(({ u, pattern }, i) => {
      const last = panels.at(-1);
      if (last?.pattern === pattern) return;
      const from = last ? (last.to = (this.casts[i - 1].u + u) / 2) : 0;
      panels.push({ from, to: 1, pattern });
    });
    return (this.known = panels);
  }

  /** Widest gaps first, and within a budget, as rounding can make a pattern flicker without end. */
  private bisect(): void {
    const { casts, caster } = this;
    casts.sort((a, b) => a.u - b.u);
    const met = caster.neighbours.reduce((sum, { surfaces }) => sum + surfaces.length, 0);
    const budget = casts.length + 1500 + 100 * met + (caster.placed.face.partial ? 0 : 20 * caster.cellsNear);
    const gaps = casts.slice(1).map((high, i) => [casts[i], high]);
    for (const [low, high] of gaps) {
      if (low.pattern === high.pattern || high.u - low.u <= this.precision || casts.length > budget) continue;
      const middle = caster.cast((low.u + high.u) / 2);
      casts.push(middle);
      gaps.push([low, middle], [middle, high]);
    }
    casts.sort((a, b) => a.u - b.u);
    this.unsorted = false;
  }

  /** Looks between the rays of the grid, wherever a surface comes near enough to cross the face there unseen. */
  private hunt(grid: readonly number[], { matrix }: Neighbour, implicit: Implicit): void {
    const marginsAt = (u: number) => implicit.margins(mapRay(matrix, this.caster.placed.face.ray(u)));
    const margins = grid.map(marginsAt);
    const sides = margins.map(
      (each) => Number(each.every(({ value }) => value > 0)) - Number(each.every(({ value }) => value < 0)),
    );
    for (let i = 1; i < grid.length; i++) {
      if (sides[i - 1] * sides[i] < 0)
        this.findFlip(grid[i - 1], grid[i], (u) => (nearestTo(0, marginsAt(u))?.value ?? 0) * sides[i] > 0);
      if (i + 1 === grid.length) break;
      for (const margin of margins[i]) {
        const sign = Math.sign(margin.value);
        // A ray that is nowhere near a patch has no margin.
        const clearance = (found: Margin | undefined) => (found ? sign * found.value : Infinity);
        const values = [i - 1, i, i + 1].map((k) => clearance(nearestTo(margin.t, margins[k])));
        if (values[1] > Math.min(values[0], values[2])) continue;
        let { t } = margin;
        this.descend(grid.slice(i - 1, i + 2), values, (u, best) => {
          const found = nearestTo(t, marginsAt(u));
          if (found && clearance(found) < best) t = found.t;
          return clearance(found);
        });
      }
    }
  }

  /** A surface that runs along the rays takes a whole ray from one side to the other at once. */
  private findFlip(low: number, high: number, isPast: (u: number) => boolean): void {
    while (high - low > this.precision) {
      const middle = (low + high) / 2;
      if (isPast(middle)) high = middle;
      else low = middle;
    }
    this.look(low);
    this.look(high);
  }

  /** A golden-section search for a negative value. It stops once the dip is too shallow to reach zero. */
  private descend([a, b, c]: number[], [atA, atB, atC]: number[], valueOf: (u: number, best: number) => number): void {
    while (atB < 2 * (Math.max(atA, atC) - atB) && c - a > this.precision) {
      const upper = c - b > b - a;
      const u = b + goldenShare * ((upper ? c : a) - b);
      const value = valueOf(u, atB);
      if (value < 0) return this.look(u);
      if (value < atB) {
        if (upper) [a, atA] = [b, atB];
        else [c, atC] = [b, atB];
        [b, atB] = [u, value];
      } else if (upper) [c, atC] = [u, value];
      else [a, atA] = [u, value];
    }
  }
}

function nearestTo(t: number, margins: readonly Margin[]): Margin | undefined {
  if (margins.length === 0) return undefined;
  return margins.reduce((best, margin) => (Math.abs(margin.t - t) < Math.abs(best.t - t) ? margin : best));
}
