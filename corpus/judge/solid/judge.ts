import type { Answer, Measures, Mesh, Point, Ruling, SolidCase } from '../../format/index.js';
import { BrepAnswer } from '../brep/answer.js';
import { checkBrep } from '../brep/check.js';
import { curvedTruth } from '../curved/truth.js';
import { findShells, type Shells } from '../mesh/shells.js';
import { measureTriangles, Surface, type MeshMeasures } from '../mesh/surface.js';
import type { JudgeOptions, Reference } from '../reference.js';
import { checkFaces } from './faces.js';
import { checkFigures, checkValid, compareFigures, settled } from './figures.js';
import { checkClosed, checkFinite, checkNumbers, findCrossing, missingMesh } from './form.js';
import { Identities } from './identities.js';
import {
  areaIsExact,
  checkArea,
  checkCentroid,
  checkExpected,
  checkVolume,
  volumeAllowance,
  type Comparison,
} from './measures.js';
import { Placing, type Allowance } from './place.js';
import { plainModel } from './plain.js';
import { polyhedralTruth } from './polyhedral.js';
import { heldChord, heldTolerance, scaleOf, type Scale } from './scale.js';
import { checkSolids } from './solids.js';
import { attribute } from './tessellation.js';
import { figure, type Fault, type TrueMeasures, type Truth } from './truth.js';

export function judgeSolid(subject: SolidCase, options: JudgeOptions): Reference {
  return new SolidReference(plainModel(subject), options);
}

function truthOf(subject: SolidCase, scale = scaleOf(subject)): Truth {
  return scale.curved ? curvedTruth(subject, scale) : polyhedralTruth(subject);
}

/** The judge's own measures of a case, with their error bounds. */
export function trueMeasures(subject: SolidCase): TrueMeasures {
  return truthOf(plainModel(subject)).measures;
}

/** Where a point is in the true solid. `on` means that the rounding of the case's numbers could decide it. */
export function trueSide(subject: SolidCase, point: Point): 'in' | 'out' | 'on' {
  const plain = plainModel(subject);
  const value = truthOf(plain).field.at(...point);
  return Math.abs(value) <= scaleOf(plain).rounding ? 'on' : value < 0 ? 'in' : 'out';
}

/** A solid answer's measures: those that it reports, and the volume, area and solids of its B-rep or mesh for the rest. */
export function measuresOf(answer: Answer): Measures {
  const { measures = {}, mesh } = answer;
  const complete = measures.volume !== undefined && measures.area !== undefined && measures.solids !== undefined;
  if (!complete && answer.step !== undefined) {
    const brep = BrepAnswer.read(answer.step);
    return brep instanceof BrepAnswer ? { ...brep.measures, ...measures } : measures;
  }
  if (complete || !mesh || checkNumbers(answer, mesh)) return measures;
  const surface = new Surface(mesh);
  return completeMeasures(answer, measureTriangles(surface.triangles), findShells(mesh, surface));
}

function completeMeasures({ measures = {} }: Answer, mesh: MeshMeasures, shells: Shells): Measures {
  const { volume = mesh.volume, area = mesh.area, solids = shells.solids } = measures;
  return { ...measures, volume, area, solids };
}

class SolidReference implements Reference {
  readonly companions: readonly SolidCase[];
  private readonly identities: Identities | undefined;
  private readonly scale: Scale;
  private known: Truth | undefined = undefined;

  constructor(
    private readonly subject: SolidCase,
    options: JudgeOptions,
  ) {
    this.scale = scaleOf(subject);
    this.identities = Identities.of(subject, options);
    this.companions = this.identities?.companions ?? [];
  }

  private get truth(): Truth {
    return (this.known ??= truthOf(this.subject, this.scale));
  }

  rule(answer: Answer, companionAnswers?: readonly Answer[]): Ruling {
    const { size, rounding, curved } = this.scale;
    const tolerance = heldTolerance(this.subject, answer, this.scale);
    const allowance = { rounding, distance: tolerance + rounding, chord: heldChord(answer, this.scale), curved };
    let ruling: Ruling;
    if (answer.step !== undefined) ruling = this.ruleOnBrep(answer, answer.step, allowance, companionAnswers);
    else if (answer.mesh) ruling = this.ruleOnMesh(answer, answer.mesh, allowance, companionAnswers);
    else ruling = this.ruleOnFigures(answer, allowance);
    return { ...ruling, tolerance, size };
  }

  /** A B-rep's faces are true ones, so no chord is allowed for, even where they are flat. */
  private ruleOnBrep(
    given: Answer,
    step: string,
    { distance, rounding }: Allowance,
    companions?: readonly Answer[],
  ): Ruling {
    const brep = BrepAnswer.read(step);
    if (!(brep instanceof BrepAnswer)) return brep;
    const measures = { ...brep.measures, ...given.measures };
    const answer = { ...given, measures, mesh: undefined };
    const allowance = { distance, rounding, chord: 0, curved: true };
    const comparison = compareFigures(answer, this.truth, allowance);
    const finding = checkBrep(brep, given, this.truth, allowance);
    const { expect } = this.subject;
    const fault =
      checkFinite(given, false) ??
      finding.fault ??
      (expect && checkExpected(expect, measures, comparison)) ??
      (companions && this.identities?.check(answer, companions));
    return { ...(fault ?? passing(comparison, finding, finding.deviation)), deviation: finding.deviation, measures };
  }

  private ruleOnMesh(answer: Answer, given: Mesh, allowance: Allowance, companions?: readonly Answer[]): Ruling {
    const malformed = checkNumbers(answer, given);
    if (malformed) return malformed;
    const surface = new Surface(given);
    const shells = findShells(given, surface);
    const mesh = measureTriangles(surface.triangles);
    const measures = completeMeasures(answer, mesh, shells);
    const open = checkClosed(shells);
    if (open && !allowance.curved) return { ...open, measures };

    const first: Comparison = { answer, surface, mesh, truth: this.truth, allowance };
    if (open) return { ...attribute(open, first), measures };
    const comparison = settled(first);
    const placing = new Placing(surface, comparison.truth, allowance);
    const misshapen = geometricFault(comparison, placing);
    const mismatch = misshapen || !allowance.curved ? undefined : checkFaces(surface, comparison.truth, allowance);
    const { expect } = this.subject;
    const fault =
      (misshapen && attribute(misshapen, comparison)) ??
      mismatch ??
      checkSolids(comparison, shells) ??
      checkValid(answer) ??
      (expect && checkExpected(expect, measures, comparison)) ??
      (companions && this.identities?.check(answer, companions));
    const deviation = Math.max(placing.deviation, volumeDeviation(comparison), mismatch?.deviation ?? 0);
    return { ...(fault ?? passing(comparison, placing, deviation)), deviation, measures };
  }

  /** A kernel whose mesher failed is still answerable for its solid, as far as the figures show it. */
  private ruleOnFigures(answer: Answer, allowance: Allowance): Ruling {
    const { meshError, measures = {} } = answer;
    if (meshError === undefined) return missingMesh;
    const { expect } = this.subject;
    const fault =
      checkFinite(answer, false) ??
      checkFigures(answer, this.truth, allowance) ??
      (expect && checkExpected(expect, measures, compareFigures(answer, this.truth, allowance)));
    if (!fault) return { verdict: 'refused', stage: 'meshing', check: 'mesh', reason: meshError, measures };
    return { ...fault, stage: 'boolean', reason: `${fault.reason}; and there is no mesh: ${meshError}`, measures };
  }
}

/** Form is reported before measures, and measures before place, but the witness is the worst point in any case. */
function geometricFault(comparison: Comparison, placing: Placing): Fault | undefined {
  const { surface, allowance } = comparison;
  const fault = checkVolume(comparison) ?? checkCentroid(comparison) ?? placing.fault ?? checkArea(comparison);
  if (!fault) return undefined;
  const malformed = findCrossing(surface, allowance.distance + allowance.chord);
  if (malformed) return malformed;
  if (!placing.fault || placing.fault === fault) return fault;
  if (placing.fault.verdict === 'invalid') return placing.fault;
  return { ...fault, reason: `${fault.reason}; ${placing.fault.reason}`, witness: placing.fault.witness };
}

/** The least that the boundary must have moved to give the volume that the kernel reports. */
function volumeDeviation(comparison: Comparison): number {
  const { answer, mesh } = comparison;
  const { measures } = comparison.truth;
  const excess =
    Math.abs((answer.measures?.volume ?? measures.volume) - measures.volume) - volumeAllowance(comparison, 0);
  return excess > 0 && measures.area + mesh.area > 0 ? excess / (measures.area + mesh.area) : 0;
}

function passing(comparison: Comparison, { witness }: Pick<Placing, 'witness'>, deviation: number): Ruling {
  const { allowance, truth } = comparison;
  if (deviation > allowance.rounding) {
    const reason = `the boundary is ${figure(deviation)} from the exact one, where ${figure(allowance.distance)} is allowed`;
    return { verdict: 'tolerated', check: 'place', reason, witness };
  }
  if (areaIsExact(comparison)) return { verdict: 'pass' };
  const reason = `the answer differs only by sheets or gaps thinner than its tolerance; with the case's numbers read to the last digit, the area is ${truth.measures.area}`;
  return { verdict: 'tolerated', check: 'area', reason };
}
