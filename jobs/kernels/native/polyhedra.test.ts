import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCase } from '../../../corpus/format/index.js';
import { prepareReference } from '../../../corpus/judge/index.js';
import { evaluateSolid } from './solid.js';

/* The kernel and the judge work these shapes out apart, so each is the other's check. */

function ruled(model) {
  const subject = parseCase({ name: 'a', model });
  const answer = evaluateSolid(subject, { mesh: true });
  const { verdict, reason } = prepareReference(subject).rule(answer);
  expect([verdict.replace('tolerated', 'pass'), answer.valid], reason).toEqual(['pass', true]);
  return answer.measures;
}

const box = (min, max, transform = []) => ({ type: 'box', min, max, transform });
const unit = box([0, 0, 0], [1, 1, 1]);

describe('a polyhedron that crosses itself', () => {
  const octahedron = [
    [0, 2, 4],
    [2, 1, 4],
    [1, 3, 4],
    [3, 0, 4],
    [2, 0, 5],
    [1, 2, 5],
    [3, 1, 5],
    [0, 3, 5],
  ];

  it.each([
    ['on a coarse lattice, where everything coincides', fc.nat(2)],
    ['on a lattice of tenths, where much coincides but for rounding', fc.nat(3).map((n) => n / 10)],
    ['anywhere', fc.noBias(fc.nat(1e6)).map((n) => n / 1e6)],
  ])('is what it winds round: %s', (_, coordinate) => {
    const corners = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 12, maxLength: 12 });
    const property = fc.property(corners, (vertices) => {
      const model = {
        type: 'polyhedron',
        vertices,
        faces: [...octahedron, ...octahedron.map((face) => face.map((v) => v + 6))],
      };
      try {
        parseCase({ name: 'a', model });
      } catch {
        fc.pre(false);
      }
      ruled(model);
    });
    fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
  });
});

describe('a hull', () => {
  it('has maximal faces', () => {
    const model = { type: 'hull', of: [unit, box([2, 2, 0], [3, 3, 1]), box([1, 1, 0], [2, 2, 1])] };
    expect(ruled(model)).toMatchObject({ volume: expect.closeTo(5, 12), faces: 8, vertices: 12 });
  });

  it('takes Booleans, other hulls and empty operands', () => {
    const turned = box([0, 0, 0], [1, 2, 3], [{ rotate: { axis: [1, 2, 3], degrees: 37 } }]);
    const nothing = { type: 'difference', of: [unit, unit] };
    const ball = { type: 'sphere', radius: 1, segments: 12, transform: [{ translate: [3, 0, 0] }] };
    const inner = {
      type: 'hull',
      of: [{ type: 'difference', of: [turned, unit] }, nothing],
      transform: [{ scale: 2 }],
    };
    expect(ruled({ type: 'difference', of: [{ type: 'hull', of: [inner, ball] }, unit] }).solids).toBe(1);
    expect(ruled({ type: 'hull', of: [nothing] }).volume).toBe(0);
  });

  it('is judged wrong where the union is given for it', () => {
    const of = [unit, box([2, 0, 0], [3, 1, 1])];
    const answer = evaluateSolid({ name: 'a', model: { type: 'union', of } }, { mesh: true });
    expect(prepareReference({ name: 'a', model: { type: 'hull', of } }).rule(answer).verdict).toBe('wrong');
  });

  it('refuses a curved operand', () => {
    const subject = {
      name: 'a',
      model: { type: 'hull', of: [{ type: 'ref', name: 'b' }] },
      shapes: { b: { type: 'sphere', radius: 1 } },
    };
    expect(() => parseCase(subject)).toThrow('a hull takes polyhedra, but holds a curved sphere');
  });
});

describe('a ring with a corner on one of its own sides', () => {
  const ring = [
    [9, -9],
    [9, 9],
    [-9, 9],
    [9, 0],
    [-9, -9],
  ];

  it('bounds the pieces that it pinches apart', () => {
    expect(ruled({ type: 'extrude', profile: [ring], height: 2 })).toMatchObject({ volume: 324, solids: 2 });
    ruled({ type: 'revolve', profile: [ring.map(([x, y]) => [x + 10, y])], segments: 5 });
  });

  it('bounds a piece with a hole where it closes on itself', () => {
    const hook = [
      [0, 0],
      [6, 0],
      [6, 6],
      [0, 6],
      [0, 4],
      [1, 2],
      [2, 4],
      [4, 4],
      [4, 2],
      [0, 2],
    ];
    expect(ruled({ type: 'extrude', profile: [hook], height: 1 })).toMatchObject({ volume: 30, solids: 1 });
  });
});
