import { cachedByText, type Matrix, type ShapeOfType } from '../../format/index.js';
import { JudgeError } from '../reference.js';
import { BooleanField, type Field } from '../solid/field.js';
import { boxOfAll, diagonal, transformBox, type Box } from '../space/box.js';
import { greatestStretch } from '../space/vectors.js';
import { Body } from './body.js';
import { BodyField } from './field.js';
import { remembered, sumOf } from './groups.js';
import { Solid } from './solid.js';
import { StepError } from './step/part21.js';
import { readStep, type PlacedShells } from './step/read-shells.js';
import type { Shell } from './topology.js';

/** A solid with the mesh that stands for it in Booleans. */
export interface Operand {
  solid: Solid;
  field: BodyField;
}

export interface PlacedOperand {
  operand: Operand;
  matrix: Matrix;
}

/** A mesh's chords stray by no more than this share of the size of what is judged. */
const coarsestChord = 2e-4;
const widestTurn = 0.35;
/** Where curved faces meet, their meshes leave out the chord squared times the edge's length: at most this share of the volume. */
const wedgeShare = 4e-6;
/** A very large or very thin operand is meshed no finer than this share of its size, and its error bound says so. */
const finestChord = 2e-5;

/** `size` is that of the whole of which the solid is a piece, or that it cuts. `volume` is that of what it cuts. */
export function operandOf(solid: Solid, size: number, volume = Infinity): Operand {
  const curved = sumOf(solid.outline.edges.values(), ({ sag, gap, length }) => (sag > 2 * gap ? length : 0));
  const thin = Math.sqrt((wedgeShare * Math.min(volume, Math.abs(solid.measure().volume))) / (curved + solid.size));
  const chord = Math.max(finestChord * solid.size, Math.min(coarsestChord * size, (thin * size) / solid.size));
  return { solid, field: new BodyField(new Body(solid.shells, { chord, angle: widestTurn })) };
}

/** A part's meshes can be thousands of times its text, so only those of the last few cases are kept. */
const partsKept = 6;

const partOf = cachedByText(
  (text) => ({
    bodies: readStep(text).filter(({ isSolid }) => isSolid),
    solids: new Map<Shell[], Solid>(),
    choices: new Map<number | undefined, PlacedOperand[]>(),
  }),
  undefined,
  partsKept,
);

/** The placed solids whose union a shape is, before its `transform`. */
export function operandsOfPart({ text, body }: ShapeOfType<'step'>): PlacedOperand[] {
  try {
    const { bodies, solids, choices } = partOf(text);
    if (bodies.length < (body ?? 1)) throw new StepError(`it has ${bodies.length} solids, and no solid ${body ?? 1}`);
    const place = ({ shells, matrix }: PlacedShells) => ({
      solid: remembered(solids, shells(), () => Solid.mended(shells())),
      matrix,
    });
    return remembered(choices, body, () => meshTogether((body === undefined ? bodies : [bodies[body - 1]]).map(place)));
  } catch (error) {
    throw error instanceof StepError ? new JudgeError(`the judge cannot read a STEP part: ${error.message}`) : error;
  }
}

function meshTogether(placed: readonly { solid: Solid; matrix: Matrix }[]): PlacedOperand[] {
  const size = diagonal(boxOfAll(placed.map(({ solid, matrix }) => ({ box: transformBox(solid.box, matrix) }))));
  const operands = new Map<Solid, Operand>();
  return placed.map(({ solid, matrix }) => ({
    matrix,
    operand: remembered(operands, solid, () => operandOf(solid, size / greatestStretch(matrix))),
  }));
}

export function partBox(shape: ShapeOfType<'step'>): Box {
  return boxOfAll(
    operandsOfPart(shape).map(({ operand, matrix }) => ({ box: transformBox(operand.field.box, matrix) })),
  );
}

export function partField(shape: ShapeOfType<'step'>): Field {
  return operandsOfPart(shape)
    .map(({ operand, matrix }) => operand.field.placed({ matrix, exact: false }))
    .reduce((union, field) => new BooleanField('union', union, field));
}
