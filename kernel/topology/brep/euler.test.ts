import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, brepOf, cone, difference, torus } from '../../index.js';
import { InputError } from '../../math/errors.js';
import { Brep } from './brep.js';
import { signedVolume } from './geometry.js';
import { addCube, countsOf, cubeBrep, linksOf, shapeOf, square } from './testing/models.js';

const volumeOf = (brep) => brep.shells().reduce((sum, shell) => sum + signedVolume(shell), 0);

/** Applies the operator that the numbers pick. Those that make something return a function that inverts them. */
function applyAtRandom(brep, [choice, i, j]) {
  const all = brep.faces().flatMap((face) => face.halfEdges());
  const point = [i % 7, j % 7, choice];
  const inverse = (made, operator) => () => brep[operator](made);
  if (all.length === 0) return inverse(brep.mvfs(point), 'kvfs');
  const h = all[i % all.length];
  const among = (items) => items[j % items.length];
  const operators = [
    () => inverse(brep.mvfs(point), 'kvfs'),
    () => brep.kvfs(h),
    () => inverse(brep.mev(h, point), 'kev'),
    () => inverse(brep.mev(h, point, among(h.origin.fans().flat())), 'kev'),
    () => brep.kev(h),
    () => h.edge && inverse(brep.semv(h.edge, point), 'jekv'),
    () => brep.jekv(h),
    () => inverse(brep.mef(h, among(h.loop.halfEdges())), 'kef'),
    () => brep.kef(h),
    () => void brep.kemr(h),
    () => {
      const other = among(h.face.halfEdges());
      return other.loop.isOuter ? void brep.mekr(h, other) : inverse(brep.mekr(h, other), 'kemr');
    },
    () => void brep.kfmrh(h.face, among(all).face),
    () => {
      const { face, loop } = h;
      const made = brep.mfkrh(loop);
      return () => brep.kfmrh(face, made);
    },
    () => {
      const { solid } = among(all).face.shell;
      const { outer } = solid;
      brep.mcks(h.face.shell.solid, solid);
      return inverse(outer, 'kcms');
    },
    () => void brep.kcms(h.face.shell),
    () => brep.joinVertices(h.origin, among(all).origin),
    () => {
      const { origin } = h;
      const made = brep.separateVertex(h);
      return () => brep.joinVertices(origin, made);
    },
    () => h.edge && brep.joinEdges(h.edge, among(h.origin.edges())),
    () => {
      const { edge } = h;
      const made = brep.separateEdge(h);
      return () => brep.joinEdges(edge, made);
    },
    () => brep.moveRing(h.loop, among(h.face.halfEdges()).twin.face),
    () => brep.makeOuter(h.loop),
  ];
  return operators[choice % operators.length]();
}

function attempt(brep, step) {
  try {
    return applyAtRandom(brep, step);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

const number = fc.noBias(fc.nat(9999));
const sequences = fc.array(fc.tuple(number, number, number), { minLength: 60, maxLength: 120 });

describe('random sequences of Euler operators', () => {
  it('keep the topology valid, and are undone and redone link for link', () => {
    const used = new Set();
    const property = fc.property(sequences, (steps) => {
      const brep = new Brep();
      const states = [linksOf(brep)];
      brep.onChange(({ operator }) => {
        used.add(operator);
        states.push(linksOf(brep));
      });
      for (const step of steps) {
        attempt(brep, step);
        expect(brep.topologyProblems()).toEqual([]);
        expect(linksOf(brep)).toBe(states.at(-1));
      }
      for (const state of states.toReversed().slice(1)) expect(brep.undo() && linksOf(brep)).toBe(state);
      expect(brep.undo()).toBe(false);
      for (const state of states.slice(1)) expect(brep.redo() && linksOf(brep)).toBe(state);
    });
    fc.assert(property, { seed: 9, numRuns: 100 });
    expect(used.size).toBe(20);
  });

  it.each([
    ['a cone', cone({ radius1: 3, radius2: 0, height: 4 })],
    ['a notched torus', difference(torus({ major: 3, minor: 1 }), box([2, -1, 0], [5, 1, 2]))],
  ])('do so on %s, and bring back its geometry', (_, solid) => {
    const geometryOf = (brep) => [
      brep.edges().map(({ curve, range }) => [curve, range]),
      brep.faces().map(({ area, genus }) => [area, genus]),
    ];
    const property = fc.property(sequences, (steps) => {
      const brep = brepOf(solid);
      const before = [linksOf(brep), geometryOf(brep)];
      for (const step of steps) attempt(brep, step);
      expect(brep.topologyProblems()).toEqual([]);
      while (brep.undo());
      expect([linksOf(brep), geometryOf(brep)]).toEqual(before);
    });
    fc.assert(property, { seed: 11, numRuns: 8 });
  });

  it('are reversed, step by step, by the inverse operators', () => {
    const property = fc.property(sequences, (steps) => {
      const brep = new Brep();
      for (const step of steps) {
        const before = shapeOf(brep);
        const invert = attempt(brep, step);
        if (!invert) continue;
        invert();
        expect(brep.topologyProblems()).toEqual([]);
        expect(shapeOf(brep)).toBe(before);
        brep.undo();
      }
    });
    fc.assert(property, { seed: 10, numRuns: 60 });
  });
});

describe('modelling with Euler operators', () => {
  it('sweeps a lamina into a cube', () => {
    const { brep, top } = cubeBrep(2);
    expect(countsOf(brep)).toEqual({ v: 8, e: 12, f: 6, r: 0, s: 1, h: 0, solids: 1 });
    expect(top.normal).toEqual([0, 0, 1]);
    expect(volumeOf(brep)).toBe(8);
    expect(brep.localProblems()).toEqual([]);
  });

  it('drills a hole through it', () => {
    const { brep, top, bottom } = cubeBrep(3);
    const floor = brep.inscribe(top, square(1, 1, 3, 1));
    brep.sweepFace(floor, [0, 0, -3]);
    brep.kfmrh(bottom, floor);
    expect(countsOf(brep)).toEqual({ v: 16, e: 24, f: 10, r: 2, s: 1, h: 1, solids: 1 });
    expect(volumeOf(brep)).toBe(24);
    expect(brep.localProblems()).toEqual([]);
  });

  it('hollows it', () => {
    const { brep, top } = cubeBrep(3);
    const inner = addCube(brep, [1, 1, 1], 1, -1).top.shell;
    brep.mcks(top.shell.solid, inner.solid);
    expect(brep.solids().map((solid) => solid.cavities)).toEqual([[inner]]);
    expect(brep.localProblems()).toEqual([]);
  });

  it('glues two cubes on a face', () => {
    const { brep, top } = cubeBrep();
    brep.glueFaces(top, addCube(brep, [0, 0, 1]).bottom);
    expect(countsOf(brep)).toEqual({ v: 12, e: 20, f: 10, r: 0, s: 1, h: 0, solids: 1 });
    expect(brep.localProblems()).toEqual([]);
  });

  it('glues two pockets into a cavity', () => {
    const { brep, top } = cubeBrep(3);
    const { bottom } = addCube(brep, [0, 0, 3], 3);
    brep.sweepFace(brep.inscribe(top, square(1, 1, 3, 1)), [0, 0, -1]);
    brep.sweepFace(brep.inscribe(bottom, square(1, 1, 3, 1).reverse()), [0, 0, 1]);
    brep.glueFaces(top, bottom);
    expect(countsOf(brep)).toMatchObject({ s: 2, h: 0, solids: 1 });
    expect(volumeOf(brep)).toBe(52);
    expect(brep.localProblems()).toEqual([]);
  });

  it('refuses to glue faces that do not coincide', () => {
    const { brep, top } = cubeBrep();
    const { bottom } = addCube(brep, [0, 1e-6, 1]);
    expect(() => brep.glueFaces(top, bottom)).toThrow(`${bottom}: has no loop that retraces`);
    brep.glueFaces(top, bottom, 1e-5);
    expect(brep.solids()).toHaveLength(1);
  });

  it('refuses elements that are dead or belong to another B-rep', () => {
    const { brep, top } = cubeBrep();
    const spur = brep.mev(top.outer.first, [0.5, 0.5, 1]);
    brep.undo();
    expect(() => brep.kev(spur)).toThrow(`${spur}: is not a part of this B-rep`);
    expect(() => brep.kef(cubeBrep().top.outer.first)).toThrow('is not a part of this B-rep');
  });
});

describe('transactions', () => {
  it('are one step of the history, and a new edit ends the redoing', () => {
    const brep = new Brep();
    brep.transaction(() => addCube(brep));
    brep.undo();
    expect([brep.faces().length, brep.canUndo, brep.canRedo]).toEqual([0, false, true]);
    brep.mvfs([0, 0, 0]);
    expect(brep.redo()).toBe(false);
  });

  it('take back only the inner work when an inner one fails', () => {
    const { brep, top } = cubeBrep();
    brep.transaction(() => {
      brep.sweepFace(top, [0, 0, 1]);
      const before = linksOf(brep);
      expect(() =>
        brep.inscribe(top, [
          [0.5, 0.5, 2],
          [0.6, 0.5, 2],
          [NaN, 0, 0],
        ]),
      ).toThrow('point: must be finite');
      expect(linksOf(brep)).toBe(before);
      expect(() => brep.undo()).toThrow('cannot undo inside a transaction');
    });
    expect(volumeOf(brep)).toBe(2);
  });
});

describe('listeners and attributes', () => {
  it('keep attached values in step through edits, undo and redo', () => {
    const { brep } = cubeBrep();
    const labels = brep.attribute();
    const [edge] = brep.edges();
    labels.set(edge, 'whole');
    brep.onChange(({ operator, made, reshaped }) => {
      if (operator !== 'semv') return;
      labels.set(reshaped[0], 'first half');
      labels.set(made[1], 'second half');
    });
    const added = brep.semv(edge, [0.5, 0, 0]).edge;
    expect([labels.get(edge), labels.get(added), added.start]).toEqual(['first half', 'second half', edge.end]);
    brep.undo();
    expect([labels.get(edge), labels.get(added)]).toEqual(['whole', undefined]);
    brep.redo();
    expect(labels.get(added)).toBe('second half');
  });

  it('can veto an operator', () => {
    const { brep } = cubeBrep();
    const before = linksOf(brep);
    const stop = brep.onChange(() => {
      throw new Error('no');
    });
    expect(() => brep.moveVertex(brep.vertices()[0], [5, 5, 5])).toThrow('no');
    expect(linksOf(brep)).toBe(before);
    stop();
    brep.moveVertex(brep.vertices()[0], [5, 5, 5]);
    expect(brep.vertices()[0].point).toEqual([5, 5, 5]);
  });
});
