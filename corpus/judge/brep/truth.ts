import type { Model } from '../../format/index.js';
import { plainNudge } from '../curved/scene.js';
import type { Field } from '../solid/field.js';
import type { Scale } from '../solid/scale.js';
import type { Truth } from '../solid/truth.js';
import { centreOf, diagonal } from '../space/box.js';
import { along, norm } from '../space/vectors.js';
import { sumOf } from './groups.js';
import { Layout } from './layout.js';
import { Overlay, Totals } from './overlay.js';

/** Surfaces within so many nudges of each other coincide. */
const flushDepth = 5;

/**
 * The truth about a model that holds a STEP part. Each solid's mesh is cut by the others', which says what is kept;
 * and the volume between each kept piece and its true surface is added, which leaves an error of the chord squared.
 */
export function partTruth(model: Model, { box, size }: Scale, field: Field): Truth {
  const layout = new Layout(model, centreOf(box), size);
  const [blur, totals] = [plainNudge.reach * size, new Totals()];
  for (const instance of layout.instances) {
    const overlay = new Overlay(layout, instance, flushDepth * blur, totals);
    for (const face of instance.operand.field.body.faces) overlay.addFace(face);
  }
  const { volume, moment, area, perimeter } = totals;
  // A kernel sums its volume over faces that do not quite meet, so each crack leaves open a cone as long as the part.
  const cracks = sumOf(layout.instances, ({ operand, stretch }) => operand.solid.cracks * stretch ** 2);
  const leak = norm(totals.leak);
  return {
    measures: {
      volume: Math.max(0, volume),
      volumeError: totals.volumeError + blur * totals.nudgedArea + (leak + cracks / 3) * diagonal(box),
      area,
      areaError: totals.areaError + 2 * cracks + 4 * leak + 20 * blur * perimeter,
      perimeter,
      centroid: along(layout.origin, moment, volume > 0 ? 1 / volume : 0),
    },
    patches: totals.patches,
    field,
    looseness: layout.instances.reduce(
      (most, { operand, stretch }) => Math.max(most, operand.field.widestTube * stretch),
      0,
    ),
    thinnestSheet: flushDepth * blur,
  };
}
