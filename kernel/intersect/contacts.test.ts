import { describe, expect, it } from 'vitest';
import { roundSurface } from '../geometry/analytic/index.js';
import { Line } from '../geometry/conics.js';
import { Frame } from '../geometry/frame.js';
import { turningPoints } from '../math/series.js';
import { contactsOf } from './contacts.js';

const ring = roundSurface(Frame.world, 3, 1);
const kindsAt = (height: number) =>
  contactsOf(new Line([0, 0, height], [1, 0, 0]), [-9, 7], ring, 1e-9).map(({ kind }) => kind);

describe('contacts of a curve with a surface', () => {
  it('are one touch for as long as the dip is within the tolerance', () => {
    for (const height of [1, 1 + 9e-10, 1 - 9e-10]) expect(kindsAt(height)).toEqual(['touch', 'touch']);
  });

  it('are two crossings or none beyond it', () => {
    expect(kindsAt(1 - 2e-9)).toEqual(Array(4).fill('crossing'));
    expect(kindsAt(1 + 2e-9)).toEqual([]);
  });

  it('are one for a curve that lies on the surface', () => {
    expect(contactsOf(ring.tubeAt(1), [0, 6], ring, 1e-9).map(({ kind }) => kind)).toEqual(['along']);
  });
});

it('finds the turn of a function at a kink', () => {
  const turns = turningPoints((t) => Math.abs(t - 0.3) + t / 2, -1, 1, 1e-16);
  expect(turns.length).toBeGreaterThan(0);
  for (const turn of turns) expect(turn).toBeCloseTo(0.3, 11);
});
