// What a script can look for to show a fault, whatever its language. None of it is true of a right answer.
import type { Point, Ruling, SolidCase } from '../../../corpus/format/index.js';
import { trueMeasures, trueSide } from '../../../corpus/judge/index.js';

export interface WrongMeasure {
  name: 'volume' | 'area';
  right: number;
  /** The fault counts as gone once less than half of the error is left. */
  bound: number;
}

export interface Witness {
  point: Point;
  /** Where it truly is, by more than `tolerance`. A boundary within `reach` of it is a fault. */
  side: 'in' | 'out';
  tolerance: number;
  reach: number;
}

/** A share of the volume that chords do not cut from any solid that is meshed to a thousandth of its size. */
const BEYOND_FACETING = 0.1;

export interface Symptoms {
  /** False for a crash, a refusal or a hang: getting to the end is then all that is asked. */
  answered: boolean;
  measures: WrongMeasure[];
  witness?: Witness;
  /** For a fault of the mesher: the volume that the mesh should enclose. */
  mesh?: Omit<WrongMeasure, 'name'>;
}

export function symptomsOf(subject: SolidCase, ruling: Ruling): Symptoms {
  const { verdict, check = '', witness: point, tolerance, measures: found = {} } = ruling;
  if (verdict !== 'wrong' && verdict !== 'invalid') return { answered: false, measures: [] };
  const side = point && tolerance && trueSide(subject, point);
  const reach = Number(((tolerance ?? 0) / 4).toPrecision(1));
  const witness = side && side !== 'on' ? { point, side, tolerance, reach } : undefined;
  if (ruling.stage === 'meshing') {
    const { volume } = trueMeasures(subject);
    return { answered: true, measures: [], witness, mesh: { right: volume, bound: BEYOND_FACETING * volume } };
  }
  const measures = (['volume', 'area'] as const).flatMap((name) => {
    // An empty result that is wrong shows best by its volume, whichever check caught it.
    const isWrong = check === name || (name === 'volume' && found.volume === 0 && !check.startsWith('expect-'));
    const right = isWrong
      ? trueMeasures(subject)[name]
      : check === `expect-${name}`
        ? subject.expect?.[name]
        : undefined;
    const given = found[name];
    if (right === undefined || given === undefined || given === right) return [];
    return [{ name, right, bound: Number((Math.abs(given - right) / 2).toPrecision(2)) }];
  });
  return { answered: true, measures, witness };
}
