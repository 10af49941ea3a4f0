import { CaseError } from './errors.js';
import type { EulerStep, HalfEdgeName } from './euler-steps.js';
import type { Point } from './fields.js';

/*
 * What a list of Euler operators means, worked out on plain lists of vertex numbers. There are no half-edges here, so it
 * cannot share a kernel's mistakes with them.
 */

type Ring = readonly number[];
/** The outer ring first. */
type Face = readonly Ring[];

export interface EulerState {
  /** By number. Those that were killed or undone stay, unused. */
  readonly vertices: readonly Point[];
  readonly faces: readonly Face[];
}

/** A half-edge's ring, turned so that it begins with that half-edge. */
interface Found {
  face: Face;
  ring: Ring;
  turned: Ring;
}

function fail(problem: string): never {
  throw new CaseError(problem);
}

/** Applies steps one at a time. A step that throws changes nothing. */
export class EulerReplay {
  state: EulerState = { vertices: [], faces: [] };
  private readonly past: EulerState[] = [];
  private future: EulerState[] = [];
  private made = 0;

  /** The number that the next new vertex gets. */
  get nextVertex(): number {
    return this.made;
  }

  apply(step: EulerStep): void {
    if (step.op === 'undo') return this.travel(this.past, this.future, 'undo');
    if (step.op === 'redo') return this.travel(this.future, this.past, 'redo');
    const faces = rewrite(this.state.faces, step, this.made);
    const vertices = [...this.state.vertices];
    if (step.op === 'moveVertex') vertices[step.at[0]] = step.point;
    else if ('point' in step) vertices[this.made++] = step.point;
    this.past.push(this.state);
    this.future = [];
    this.state = { vertices, faces };
  }

  private travel(from: EulerState[], to: EulerState[], action: string): void {
    const state = from.pop() ?? fail(`there is nothing to ${action}`);
    to.push(this.state);
    this.state = state;
  }
}

function find(faces: readonly Face[], [from, to]: HalfEdgeName): Found {
  const found: Found[] = [];
  for (const face of faces) {
    for (const ring of face) {
      for (let i = ring.indexOf(from); i >= 0; i = ring.indexOf(from, i + 1)) {
        if (ring[(i + 1) % ring.length] !== to) continue;
        found.push({ face, ring, turned: [...ring.slice(i), ...ring.slice(0, i)] });
      }
    }
  }
  if (found.length === 1) return found[0];
  return fail(`${found.length === 0 ? 'no' : 'more than one'} half-edge runs from vertex ${from} to vertex ${to}`);
}

function findTwin(faces: readonly Face[], [from, to]: HalfEdgeName): Found {
  return from === to ? fail(`vertex ${from} has no edge`) : find(faces, [to, from]);
}

/** Puts other rings in the place of some. A face that is left with none is gone. */
function withRings(faces: readonly Face[], ...changes: [old: Ring, ...rings: Ring[]][]): Face[] {
  const replace = (ring: Ring): Ring[] => changes.find(([old]) => old === ring)?.slice(1) ?? [ring];
  const touched = (face: Face): boolean => changes.some(([old]) => face.includes(old));
  return faces.map((face) => (touched(face) ? face.flatMap(replace) : face)).filter((face) => face.length > 0);
}

/** Appends rings to the face that `host` is in. */
const adopt = (faces: readonly Face[], host: Ring, rings: readonly Ring[]): Face[] =>
  faces.map((face) => (face.includes(host) ? [...face, ...rings] : face));

const indexOfEdge = (ring: Ring, [from, to]: HalfEdgeName): number =>
  ring.findIndex((vertex, i) => vertex === from && ring[(i + 1) % ring.length] === to);

/** The ring walked once round and back to its start, which a lone vertex has no need of. */
const closed = (ring: Ring): Ring => (ring.length === 1 ? ring : [...ring, ring[0]]);

/** Leaves out each vertex that repeats the one before it. */
function withoutRepeats(ring: Ring): Ring {
  const rest = ring.filter((vertex, i) => vertex !== ring.at(i - 1));
  return rest.length > 0 ? rest : [ring[0]];
}

function rewrite(
  faces: readonly Face[],
  step: Exclude<EulerStep, { op: 'undo' | 'redo' }>,
  fresh: number,
): readonly Face[] {
  if (step.op === 'mvfs') return [...faces, [[fresh]]];
  const at = find(faces, step.at);
  switch (step.op) {
    case 'kvfs':
      return at.face.flat().length === 1 ? withRings(faces, [at.ring]) : fail('the face is more than a lone vertex');
    case 'mev':
      if (step.until && String(step.until) !== String(step.at)) return splitVertex(faces, step.at, step.until, fresh);
      return withRings(faces, [at.ring, [...closed(at.turned), fresh]]);
    case 'semv':
      findTwin(faces, step.at);
      return [step.at, [step.at[1], step.at[0]] as const].reduce((sofar, name) => {
        const { ring, turned } = find(sofar, name);
        return withRings(sofar, [ring, turned.toSpliced(1, 0, fresh)]);
      }, faces);
    case 'jekv':
    case 'kev':
      return collapse(faces, step.at, step.op === 'jekv');
    case 'mef':
      return splitRing(faces, at, step.to);
    case 'kef':
      return joinFaces(faces, at, findTwin(faces, step.at));
    case 'kemr':
      return partRing(faces, at, findTwin(faces, step.at));
    case 'mekr':
      return bridgeRings(faces, at, find(faces, step.to));
    case 'kfmrh': {
      const { face, ring } = find(faces, step.to);
      if (face === at.face || face.length > 1) fail('the face to be killed must be another one, without rings');
      return adopt(withRings(faces, [ring]), at.ring, [ring]);
    }
    case 'mfkrh':
      return [...withRings(faces, [innerRing(at)]), [at.ring]];
    case 'moveRing':
      return adopt(withRings(faces, [innerRing(at)]), find(faces, step.to).face[0], [at.ring]);
    case 'mcks':
      find(faces, step.to);
      return faces;
    case 'kcms':
    case 'moveVertex':
      return faces;
  }
}

const innerRing = ({ face, ring }: Found): Ring => (face[0] === ring ? fail('the loop is not an inner one') : ring);

function splitVertex(faces: readonly Face[], first: HalfEdgeName, until: HalfEdgeName, fresh: number): Face[] {
  const [old] = first;
  const moving = new Set<number>();
  for (let far = first[1]; far !== until[1] || old !== until[0]; far = findTwin(faces, [old, far]).turned[2] ?? far) {
    if (moving.has(far)) fail('"until" is not in the fan of "at"');
    moving.add(far);
  }
  const side = (neighbour: number): number => (moving.has(neighbour) ? fresh : old);
  const rename = (ring: Ring): Ring =>
    ring.flatMap((vertex, i) => {
      if (vertex !== old) return vertex;
      return [...new Set([side(ring[(i + ring.length - 1) % ring.length]), side(ring[(i + 1) % ring.length])])];
    });
  return faces.map((face) => face.map((ring) => (ring.includes(old) ? rename(ring) : ring)));
}

function collapse(faces: readonly Face[], name: HalfEdgeName, betweenTwoEdges: boolean): Face[] {
  findTwin(faces, name);
  const [doomed, kept] = name;
  const edges = faces.flat(2).filter((vertex) => vertex === doomed).length;
  if (betweenTwoEdges && edges !== 2) fail(`vertex ${doomed} does not lie between exactly two edges`);
  const rename = (ring: Ring): Ring => withoutRepeats(ring.map((vertex) => (vertex === doomed ? kept : vertex)));
  return faces.map((face) => face.map((ring) => (ring.includes(doomed) ? rename(ring) : ring)));
}

function splitRing(faces: readonly Face[], { ring, turned }: Found, to: HalfEdgeName): Face[] {
  if (find(faces, to).ring !== ring) fail('the two half-edges are not in one loop');
  if (to[0] === turned[0]) fail('the new edge would begin and end at one vertex');
  const cut = indexOfEdge(turned, to);
  return [...withRings(faces, [ring, [turned[0], ...turned.slice(cut)]]), [turned.slice(0, cut + 1)]];
}

function joinFaces(faces: readonly Face[], doomed: Found, kept: Found): Face[] {
  if (doomed.face === kept.face) fail('the edge has one face on both sides');
  if (doomed.face[0] !== doomed.ring) fail('the half-edge is not in an outer loop');
  const joined = [...doomed.turned.slice(1), ...kept.turned.slice(1)];
  const others = faces.filter((face) => face !== doomed.face);
  return adopt(withRings(others, [kept.ring, joined]), joined, doomed.face.slice(1));
}

function partRing(faces: readonly Face[], { ring, turned }: Found, twin: Found): Face[] {
  if (twin.ring !== ring) fail('the edge does not have one loop on both sides');
  const back = indexOfEdge(turned, [turned[1], turned[0]]);
  const inner = withoutRepeats(turned.slice(1, back + 1));
  return withRings(faces, [ring, withoutRepeats([turned[0], ...turned.slice(back + 1)]), inner]);
}

function bridgeRings(faces: readonly Face[], a: Found, b: Found): Face[] {
  if (a.face !== b.face || a.ring === b.ring) fail('the half-edges must be in two loops of one face');
  const [kept, doomed] = b.ring === b.face[0] ? [b, a] : [a, b];
  return withRings(faces, [kept.ring, [...closed(a.turned), ...closed(b.turned)]], [doomed.ring]);
}
