/** Parts in the wild have loops and faces the wrong way round, which every reader mends. Answers get no such help. */
import { sumOf, groupBy, leastBy } from './groups.js';
import type { Face } from './body.js';
import { areaUnder } from './region.js';
import { netUses, reversedFace, reversedLoop, type Coedge, type FaceDefinition, type Shell } from './topology.js';

/** Turns round each loop that runs the same way as its neighbours along most of its edges, worst first. */
export function withLoopsAgreed(shell: Shell): Shell {
  const faces = shell.faces.map((face) => ({ ...face, loops: [...face.loops] }));
  const uses = netUses(faces.flatMap(({ loops }) => loops));
  if ([...uses.values()].every((count) => Math.abs(count) < 2)) return shell;
  const places = faces.flatMap(({ loops }) => loops.map((_, index) => ({ loops, index })));
  const gainOf = ({ loops, index }: (typeof places)[number]) =>
    [...netUses([loops[index]])].reduce((gain, [edge, own]) => {
      const count = uses.get(edge) ?? 0;
      return gain + Math.abs(count) - Math.abs(count - 2 * own);
    }, 0);
  // Each turn leaves fewer edges at odds, so this ends.
  for (;;) {
    const worst = leastBy(places, (place) => -gainOf(place));
    if (gainOf(worst) <= 0) return { ...shell, faces };
    const { loops, index } = worst;
    for (const { edge, direction } of loops[index]) uses.set(edge, (uses.get(edge) ?? 0) - 2 * direction);
    loops[index] = reversedLoop(loops[index]);
  }
}

/** The loops of a face that lie within its largest, but run the same way round. */
export function misturnedHoles({ definition, region }: Face): Coedge[][] {
  if (definition.loops.length < 2 || region.sides.some(({ stretch }) => !stretch)) return [];
  const sidesOn = groupBy(region.sides, ({ stretch }) => stretch?.curve);
  const rings = definition.loops.map((loop) => {
    const sides = [...netUses([loop]).keys()].flatMap(({ curve }) => sidesOn.get(curve) ?? []);
    const bound = (k: number, sign: number) =>
      sides.reduce((most, { from }) => Math.max(most, sign * from.uv[k]), -Infinity);
    return { loop, area: sumOf(sides, areaUnder), bounds: [bound(0, 1), bound(0, -1), bound(1, 1), bound(1, -1)] };
  });
  const largest = leastBy(rings, ({ area }) => -area);
  const isWithin = ({ bounds }: typeof largest, other = largest) => bounds.every((bound, k) => bound < other.bounds[k]);
  return rings
    .filter((ring) => ring.area > 0 && isWithin(ring) && !rings.some((hole) => hole.area < 0 && isWithin(ring, hole)))
    .map(({ loop }) => loop);
}

export function withHolesTurned(face: Face): FaceDefinition {
  const holes = misturnedHoles(face);
  const { definition } = face;
  if (holes.length === 0) return definition;
  return { ...definition, loops: definition.loops.map((loop) => (holes.includes(loop) ? reversedLoop(loop) : loop)) };
}

/** Turns whole faces over until each agrees with its neighbours. */
export function withFacesAgreed(shell: Shell): Shell {
  const uses = shell.faces.flatMap((face) => [...netUses(face.loops)].map(([edge, count]) => ({ face, edge, count })));
  const [byEdge, byFace] = [groupBy(uses, ({ edge }) => edge), groupBy(uses, ({ face }) => face)];
  const turned = new Map<FaceDefinition, boolean>();
  for (const first of shell.faces) {
    if (turned.has(first)) continue;
    turned.set(first, false);
    const reached = [first];
    for (const face of reached) {
      for (const { edge, count } of byFace.get(face) ?? []) {
        const pair = byEdge.get(edge) ?? [];
        const other = pair.length === 2 ? pair.find((use) => !turned.has(use.face)) : undefined;
        if (!other) continue;
        turned.set(other.face, turned.get(face) !== other.count * count > 0);
        reached.push(other.face);
      }
    }
  }
  return { ...shell, faces: shell.faces.map((face) => (turned.get(face) ? reversedFace(face) : face)) };
}
