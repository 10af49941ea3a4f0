import { Net, ringFrom, type Edit } from '../../format/geometry/net.js';
import type { Point } from '../../format/index.js';
import { along, cross, dot, minus, norm, normalize } from '../../judge/space/vectors.js';
import type { Family } from '../family.js';
import { anyTurn } from '../parts.js';
import type { Random } from '../random.js';
import { antiprism, placed, pyramid, stack, torus, type Polygons } from './meshes.js';

const solids: Record<string, (random: Random, sides: number) => Polygons> = {
  prism: (random, sides) =>
    stack(sides, [
      [1, 0],
      [random.decimal(0.7, 1), random.decimal(0.8, 1.6)],
    ]),
  barrel: (_, sides) =>
    stack(sides, [
      [0.7, 0],
      [1, 0.6],
      [0.7, 1.2],
    ]),
  pyramid: (random, sides) => pyramid(sides, random.decimal(1, 1.6)),
  dented: (_, sides) =>
    stack(sides + 1, [
      [1, 0],
      [1, 1],
    ]),
  antiprism: (random, sides) => antiprism(sides, random.decimal(0.7, 1.3)),
  torus: (random, sides) => torus(Math.min(8, sides + 2), random.integer(4, 5), random.decimal(0.3, 0.45)),
};

/** Pushes the first corner of the first face in, until its sides turn by `turn` radians there: it is reflex below 0. */
function dent({ vertices, faces }: Polygons, turn: number): Polygons {
  const [corner, next, ...rest] = faces[0];
  const [a, b] = [vertices[next], vertices[rest[rest.length - 1]]];
  const middle = along(a, minus(b, a), 0.5);
  const outwards = normalize(cross(cross(minus(b, a), minus(vertices[corner], a)), minus(b, a)));
  return { vertices: vertices.with(corner, along(middle, outwards, (norm(minus(b, a)) * turn) / 4)), faces };
}

/** A curve for every edge, which leaves each vertex in the mean plane of its faces; but one is raised by `tilt` radians. */
function givenCurves({ vertices, faces }: Polygons, tilt: number): Edit[] {
  const normals = vertices.map((): Point => [0, 0, 0]);
  for (const face of faces) {
    for (const vertex of face) {
      const [here, next, ...rest] = ringFrom(face, vertex).map((i) => vertices[i]);
      const [ahead, behind] = [next, rest[rest.length - 1]].map((point) => normalize(minus(point, here)));
      normals[vertex] = along(normals[vertex], normalize(cross(ahead, behind)), norm(minus(ahead, behind)) ** 2);
    }
  }
  const handle = (from: number, to: number, raised: number): Point => {
    const [chord, normal] = [minus(vertices[to], vertices[from]), normalize(normals[from])];
    return along(
      vertices[from],
      along(normalize(along(chord, normal, -dot(chord, normal))), normal, raised),
      0.36 * norm(chord),
    );
  };
  const edges = faces
    .flatMap((face) => face.map((from, i) => [from, face[(i + 1) % face.length]] as const))
    .filter(([a, b]) => a < b);
  return edges.map(([a, b], i) => ({ curve: [a, b], handles: [handle(a, b, i === 0 ? tilt : 0), handle(b, a, 0)] }));
}

/** Cuts a face from the middle of one side to that of another, and may take the cut back, in whole or in part. */
function cutAcross(random: Random, net: Net, face: readonly number[]): Edit[] {
  const turned = ringFrom(face, random.pick(face));
  const far = Math.max(1, turned.length >> 1);
  const [a, b] = [net.vertexCount, net.vertexCount + 1];
  const edits: Edit[] = [
    { splitEdge: [turned[0], turned[1]], at: random.decimal(0.35, 0.65) },
    { splitEdge: [turned[far], turned[far + 1]], at: random.decimal(0.35, 0.65) },
    { splitFace: [a, b] },
    { joinFaces: [a, b] },
    { joinEdges: a },
    { joinEdges: b },
  ];
  return edits.slice(0, random.pick([1, 3, 3, 3, 4, 6]));
}

export const patches: Family = {
  name: 'patches',
  description:
    'Gregory and Coons patches on faces of 3 to 12 sides, after Euler operators, with a tilted tangent or a corner turning reflex',
  kind: 'patches',
  stresses: [
    { name: 'sides', min: 3, max: 7, scale: 'integer', special: { value: 12, chance: 0.04 } },
    { name: 'angle', min: 1e-12, max: 5, scale: 'log', special: { value: 0, chance: 0.4 } },
  ],
  generate(random, { sides, angle }) {
    const [contact, curves, size] = [
      random.pick(Object.keys(solids)),
      random.pick(['given', 'given', 'smoothed', 'smoothed', 'straight']),
      random.pick([1, 0.001, 25.4]),
    ];
    const plain = solids[contact](random, sides);
    const shake = 0.15 / Math.max(5, sides);
    const shaken = { ...plain, vertices: plain.vertices.map((point) => along(point, random.point(1), shake)) };
    const radians = (angle * Math.PI) / 180;
    const shaped = contact === 'dented' ? dent(shaken, random.pick([radians, -radians, -1])) : shaken;
    const model = placed(shaped, [{ scale: [size, size * random.decimal(0.8, 1.25), size] }, anyTurn(random)]);
    const edits: Edit[] =
      curves === 'given' ? givenCurves(model, radians) : curves === 'smoothed' ? [{ smooth: true }] : [];
    const net = new Net(model.faces, model.vertices.length);
    for (let cuts = random.integer(0, 3); cuts > 0; cuts--) {
      const whole = [...net.faces].filter((face) => face.every((vertex) => vertex < model.vertices.length));
      // Now and then a part of the face that was just cut, so that one cut hangs on another.
      const parts = 'splitFace' in (edits.at(-1) ?? {}) ? [...net.faces].slice(-2) : [];
      const candidates = random.chance(0.4) && parts.length > 0 ? parts : whole;
      if (candidates.length === 0) break;
      for (const edit of cutAcross(random, net, random.pick(candidates))) {
        net.apply(edit);
        edits.push(edit);
      }
    }
    if (random.chance(0.4)) {
      const vertex = random.integer(0, model.vertices.length - 1);
      edits.push({ move: vertex, to: along(model.vertices[vertex], random.point(size), shake) });
      if (curves === 'smoothed' && random.chance(0.5)) edits.push({ smooth: true });
    }
    return { case: { patches: { ...model, edits } }, parameters: { contact, curves, size } };
  },
};
