import type { Case } from '../../../corpus/format/index.js';
import { edited, groupPlaces, placesIn, type Place } from './json.js';
import type { Candidate } from './pass.js';

/** Counts and indices are not measurements, and moving a solid's own points would bend, cross or part its faces. */
const NOT_ROUNDED = new Set(['segments', 'body', 'degree', 'faces', 'vertices', 'steps', 'patches', 'expect']);
const DIGITS = [1, 2, 3, 4, 6, 8, 10, 12, 14];

const numbersIn = (subject: Case): Place[] =>
  placesIn(subject, NOT_ROUNDED).filter(({ value }) => typeof value === 'number' && value !== 0);

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** 0 is plainest, then 1, then powers of ten, then numbers by their count of digits. */
function intricacy(size: number): number {
  if (size === 0 || size === 1) return size;
  const [digits] = size.toExponential().split('e');
  return digits === '1' ? 2 : 2 + digits.length;
}

/** Plainer numbers that could stand for a positive one, plainest first. */
export function plainerThan(size: number): number[] {
  const power = Number(`1e${Math.round(Math.log10(size))}`);
  const choices = new Set([0, 1, power, ...DIGITS.map((digits) => rounded(size, digits))]);
  return [...choices].filter((choice) => intricacy(choice) < intricacy(size));
}

export function* roundAllNumbers(subject: Case): Iterable<Candidate> {
  const places = numbersIn(subject);
  for (const digits of DIGITS) yield () => edited(places.map((place) => [place, rounded(Number(place.value), digits)]));
}

function* roundTogether(places: readonly Place[]): Iterable<Candidate> {
  for (const size of plainerThan(Math.abs(Number(places[0].value)))) {
    yield () => edited(places.map((place) => [place, Number(place.value) < 0 ? 0 - size : size]));
  }
}

export function* roundEqualNumbers(subject: Case): Iterable<Candidate> {
  for (const places of groupPlaces(numbersIn(subject), ({ value }) => Math.abs(Number(value))).values()) {
    yield* roundTogether(places);
  }
}

export function* roundEachNumber(subject: Case): Iterable<Candidate> {
  for (const place of numbersIn(subject)) yield* roundTogether([place]);
}
