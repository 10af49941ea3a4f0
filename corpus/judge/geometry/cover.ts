import { coverPayload, type CoverCase, type CoverPayload } from '../../format/geometry/cover-case.js';
import type { Point } from '../../format/index.js';
import type { Reference } from '../reference.js';
import { BoxTree } from '../space/box-tree.js';
import { boxAround, boxOfPoints, centreOf, widen, type Box } from '../space/box.js';
import { clipByWall, clipToBox, labelGroups, meanOf } from './clip.js';
import { extentOf, payloadOf, referenceOf, reject, type Extent } from './findings.js';
import { gap as gapBetween } from './search.js';

type Job = CoverCase['cover'];
type Failure = NonNullable<CoverPayload['failure']>;

interface Facet {
  readonly corners: readonly number[];
  readonly points: readonly Point[];
  readonly box: Box;
}

const edgesOf = ({ corners }: Facet): number[][] => corners.map((from, k) => [from, corners[(k + 1) % 3]]);

/** The closed surface that a case stands for: vertices within `gap` of one another are one, at their mean. */
class Skin {
  readonly vertices: Point[];
  readonly facets: Facet[];
  private readonly tree: BoxTree<Facet>;

  constructor({ vertices, triangles, gap = 0 }: Job) {
    const tree = new BoxTree(vertices.map((point, index) => ({ index, box: boxAround(...point, 0) })));
    const near = (point: Point) =>
      tree.search(boxAround(...point, gap)).filter(({ index }) => gapBetween(point, vertices[index]) <= gap);
    const labels = labelGroups(
      vertices.length,
      vertices.flatMap((point, i) => near(point).map(({ index }) => [i, index])),
    );
    const members = vertices.map((): Point[] => []);
    labels.forEach((label, i) => members[label].push(vertices[i]));
    this.vertices = labels.map((label) => meanOf(members[label]));
    const joined = triangles
      .map((triangle) => triangle.map((vertex) => labels[vertex]))
      .filter((corners) => new Set(corners).size === 3);
    this.facets = joined.map((corners) => {
      const points = corners.map((vertex) => this.vertices[vertex]);
      return { corners, points, box: boxOfPoints(points) };
    });
    this.tree = new BoxTree(this.facets);
  }

  /** An end of an edge that more facets run along one way than the other. */
  get rim(): Point | undefined {
    const open = [...this.sharing(this.facets).values()].find(({ surplus }) => surplus !== 0);
    return open && this.vertices[open.ends[0]];
  }

  within(box: Box): Facet[] {
    return this.tree.search(box).filter(({ points }) => clipToBox(points, box).length > 0);
  }

  /** The pieces and the Euler characteristic of some facets; or of their parts within a box. */
  topology(facets: readonly Facet[], box?: Box): { pieces: number; characteristic: number } {
    const meets = (corners: readonly number[]) =>
      !box ||
      clipToBox(
        corners.map((vertex) => this.vertices[vertex]),
        box,
      ).length > 0;
    const edges = [...this.sharing(facets).values()].filter(({ ends }) => meets(ends));
    const vertices = [...new Set(facets.flatMap(({ corners }) => corners))].filter((vertex) => meets([vertex]));
    const labels = labelGroups(
      facets.length,
      edges.flatMap(({ users }) => (users.length === 2 ? [users] : [])),
    );
    return { pieces: new Set(labels).size, characteristic: facets.length - edges.length + vertices.length };
  }

  cutsDisk(box: Box): boolean {
    const facets = this.within(box);
    if (facets.length < 2) return facets.length === 1;
    const { pieces, characteristic } = this.topology(facets, box);
    return pieces === 1 && characteristic === 1;
  }

  private sharing(facets: readonly Facet[]): Map<number, { ends: number[]; users: number[]; surplus: number }> {
    const edges = new Map<number, { ends: number[]; users: number[]; surplus: number }>();
    facets.forEach((facet, user) => {
      for (const [a, b] of edgesOf(facet)) {
        const key = Math.min(a, b) * this.vertices.length + Math.max(a, b);
        const edge = edges.get(key) ?? { ends: [a, b], users: [], surplus: 0 };
        edges.set(key, { ends: edge.ends, users: [...edge.users, user], surplus: edge.surplus + (a < b ? 1 : -1) });
      }
    });
    return edges;
  }
}

export function judgeCover({ cover: job }: CoverCase): Reference {
  const extent = extentOf(job.vertices);
  const skin = new Skin(job);
  return referenceOf(extent, 0, (answer) => {
    const { failure, topology, ...payload } = payloadOf(coverPayload, answer);
    const { rim } = skin;
    if (rim && failure?.condition !== 'closed')
      reject('closed', 'the model has a gap wider than the case allows, which was not reported', rim);
    if (rim) return;
    const boxes = (job.boxes ?? payload.boxes).map(({ min, max }) => [...min, ...max]);
    const large =
      job.size === undefined
        ? undefined
        : boxes.find((box) => [0, 1, 2].some((k) => box[k + 3] - box[k] > (job.size ?? 0) + extent.rounding));
    if (large) reject('size', `a box is longer than ${job.size}`, centreOf(large));
    if (failure) return checkFailure(job, skin, boxes, failure, extent);
    const own = job.triangles.map((triangle) => triangle.map((vertex) => job.vertices[vertex]));
    checkConditions(skin, job.gap === undefined ? [] : own, boxes, extent.rounding / 32);
    if (job.boxes) return;
    const { pieces, characteristic } = skin.topology(skin.facets);
    const genus = pieces - characteristic / 2;
    if (topology?.shells !== pieces || topology.genus !== genus)
      reject('topology', `the solid has ${pieces} shells and genus ${genus}`);
  });
}

const commonOf = (a: Box, b: Box): Box => a.map((bound, k) => (k < 3 ? Math.max(bound, b[k]) : Math.min(bound, b[k])));

/** Rejects a claim that the conditions hold only where rounding, by `blur`, could not decide it. */
function checkConditions(skin: Skin, gappy: readonly Point[][], boxes: readonly Box[], blur: number): void {
  const numbered = boxes.map((box, index) => ({ box, index }));
  const tree = new BoxTree(numbered);
  for (const triangle of [...skin.facets.map(({ points }) => points), ...gappy]) {
    const bare = barePoint(
      triangle,
      tree.search(boxOfPoints(triangle)).map(({ box }) => widen(box, blur)),
    );
    if (bare) reject('C1', 'a point of the boundary is in no box', bare);
  }
  const isDisk = (box: Box) => skin.cutsDisk(widen(box, blur)) || skin.cutsDisk(widen(box, -blur));
  for (const { box, index } of numbered)
    if (!isDisk(box)) reject('C2', `box ${index} does not cut the boundary in one disk`, centreOf(box));
  for (const { box, index } of numbered) {
    for (const other of tree.search(box)) {
      const common = commonOf(box, other.box);
      if (other.index > index && !isDisk(common))
        reject(
          'C3',
          `the common part of boxes ${index} and ${other.index} does not cut the boundary in one disk`,
          centreOf(common),
        );
    }
  }
}

/** Takes the boxes from a polygon one after another. */
function barePoint(polygon: readonly Point[], boxes: readonly Box[]): Point | undefined {
  let parts = [polygon];
  for (const box of boxes) {
    parts = parts.flatMap((part) => {
      if (clipToBox(part, box).length === 0) return [part];
      let rest = part;
      return [0, 1, 2, 3, 4, 5].flatMap((wall) => {
        const outer = clipByWall(rest, box, wall, false);
        rest = clipByWall(rest, box, wall);
        return outer.length > 0 ? [outer] : [];
      });
    });
  }
  return parts.length > 0 ? meanOf(parts[0]) : undefined;
}

/** The failure must be real. If the kernel chose the boxes, there must also be no room for any: two sheets must all but touch. */
function checkFailure(
  job: Job,
  skin: Skin,
  boxes: readonly Box[],
  { condition, boxes: culprits, near }: Failure,
  { size, rounding }: Extent,
): void {
  if (condition === 'closed') reject('closed', 'the model closes within its gap, but is said not to', near);
  const blur = 2 * rounding;
  if (condition === 'C1') {
    const isInside = (box: Box) => clipToBox([near], widen(box, -blur)).length > 0;
    if (skin.within(boxAround(...near, blur)).length === 0 || boxes.some(isInside))
      reject('C1', 'the point that is said to be bare is not', near);
  } else {
    if (culprits.length !== (condition === 'C2' ? 1 : 2) || culprits.some((index) => index >= boxes.length)) {
      reject('form', `${condition} is not failed by the boxes [${culprits}]`, near, 'invalid');
    }
    const part = culprits.map((index) => boxes[index]).reduce(commonOf);
    const apart = [0, 1, 2].some((k) => part[k] > part[k + 3]);
    if (apart || [blur, 0, -blur].every((step) => skin.cutsDisk(widen(part, step))))
      reject(condition, `${condition} is said to fail where it holds`, near);
  }
  if (job.boxes) return;
  const room = 16 * Math.max(job.gap ?? 0, 1e-9 * size, 64 * rounding);
  if (skin.topology(skin.within(boxAround(...near, room))).pieces < 2)
    reject('gave-up', 'no cover was found, but the boundary is one sheet there', near);
}
