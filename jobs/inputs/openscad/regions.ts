import { Clipper64, ClipType, FillRule, PolyTree64, type Path64, type PolyPath64 } from 'clipper2-ts';
import type { Operation, Point2, StraightProfile } from '../../../corpus/format/index.js';

/** A 2D shape: pieces that do not overlap, each a counter-clockwise outline and then its clockwise holes. */
export type Region = readonly StraightProfile[];

type Ring = readonly Point2[];

/** Clipper works in whole numbers. New points are rounded to this many digits of the largest coordinate. */
const DIGITS = 12;

const CLIP_TYPES = { union: ClipType.Union, intersection: ClipType.Intersection, difference: ClipType.Difference };

/** The points that an odd number of some rings hold, which is what `polygon` means. */
export const regionOfRings = (rings: readonly Ring[]): Region => clip(ClipType.Union, rings, [], FillRule.EvenOdd);

export function combineRegions(operation: Operation, [first, ...others]: readonly Region[]): Region {
  if (others.length === 0) return first;
  const step = (subject: Region, tool: Region): Region =>
    clip(CLIP_TYPES[operation], subject.flat(), tool.flat(), FillRule.NonZero);
  return operation === 'intersection' ? others.reduce(step, first) : step(first, others.flat());
}

function clip(type: ClipType, subject: readonly Ring[], tool: readonly Ring[], rule: FillRule): Region {
  const reach = [...subject, ...tool].flat().reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  const scale = 10 ** (DIGITS - Math.ceil(Math.log10(reach)));
  if (!Number.isFinite(scale)) return [];
  // A coordinate that comes through is given back as it was, so that what was flush stays so.
  const given = new Map<number, number>();
  const whole = (value: number): number => {
    const rounded = Math.round(value * scale);
    given.set(rounded, value);
    return rounded;
  };
  const pathOf = (ring: Ring): Path64 => ring.map(([x, y]) => ({ x: whole(x), y: whole(y) }));
  const ringOf = ({ poly }: PolyPath64): Ring =>
    (poly ?? []).map(({ x, y }) => [given.get(x) ?? x / scale, given.get(y) ?? y / scale]);
  const clipper = new Clipper64();
  clipper.preserveCollinear = false;
  clipper.addSubject(subject.map(pathOf));
  clipper.addClip(tool.map(pathOf));
  const tree = new PolyTree64();
  clipper.execute(type, rule, tree);
  const childrenOf = (node: PolyPath64): PolyPath64[] => Array.from({ length: node.count }, (_, i) => node.child(i));
  const outlines = childrenOf(tree);
  for (const outline of outlines) for (const hole of childrenOf(outline)) outlines.push(...childrenOf(hole));
  return outlines.map((outline) => [outline, ...childrenOf(outline)].map(ringOf));
}

/** By a monotone chain (Andrew 1979). */
export function hullOfRegions(regions: readonly Region[]): Region {
  const points = regions.flat(3).sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  const chain = (ordered: readonly Point2[]): Point2[] => {
    const kept: Point2[] = [];
    for (const [x, y] of ordered) {
      for (; kept.length > 1; kept.pop()) {
        const [[ax, ay], [bx, by]] = kept.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
      }
      kept.push([x, y]);
    }
    return kept.slice(0, -1);
  };
  const ring = [...chain(points), ...chain(points.toReversed())];
  return ring.length > 2 ? [[ring]] : [];
}

/** By the rows [a, b, c] and [d, e, f] of an affine map. */
export function mapRegion(region: Region, [a, b, c, d, e, f]: readonly number[]): Region {
  const determinant = a * e - b * d;
  const mapRing = (ring: Ring): Ring => {
    const moved = ring.map(([x, y]): Point2 => [a * x + b * y + c, d * x + e * y + f]);
    return determinant < 0 ? moved.reverse() : moved;
  };
  return determinant === 0 ? [] : region.map((piece) => piece.map(mapRing));
}
