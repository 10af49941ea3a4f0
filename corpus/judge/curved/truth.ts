import { foldModel, leavesOf, type LeafShape, type Model } from '../../format/index.js';
import { partField } from '../brep/part.js';
import { partTruth } from '../brep/truth.js';
import { BooleanField, placementOf, type Field } from '../solid/field.js';
import type { Scale } from '../solid/scale.js';
import type { TrueMeasures, Truth } from '../solid/truth.js';
import { centreOf } from '../space/box.js';
import { thinnestSheet } from './caster.js';
import { measureScene } from './measure.js';
import { primitiveOf, type Primitive } from './primitives.js';
import { Scene } from './scene.js';

export function curvedTruth(model: Model, scale: Scale): Truth {
  const primitives = new Map<LeafShape, Primitive>();
  const primitive = (shape: LeafShape): Primitive => {
    const made = primitives.get(shape) ?? primitiveOf(shape);
    primitives.set(shape, made);
    return made;
  };
  const field = foldModel<Field>(model, {
    leaf: (shape) => (shape.type === 'step' ? partField(shape) : primitive(shape).field),
    combine: (operation, operands) => operands.reduce((a, b) => new BooleanField(operation, a, b)),
    transform: (value, steps) => value.placed(placementOf(steps)),
  });
  if (leavesOf(model).some(({ type }) => type === 'step')) return partTruth(model, scale, field);
  const measure = (variant: number, density: number): Truth => {
    const scene = new Scene(model, primitive, centreOf(scale.box), scale.size, variant);
    return {
      ...measureScene(scene, density),
      field,
      blur: scene.blur,
      thinnestSheet: thinnestSheet(scene),
    };
  };
  const first = measure(0, 1);
  let second: Truth | undefined;
  return { ...first, secondOpinion: () => (second ??= reconcile(first.measures, measure(1, 5))) };
}

/** Keeps the finer result. Whatever the two differ by beyond their bounds widens them. */
function reconcile(first: TrueMeasures, second: Truth): Truth {
  const { measures } = second;
  const volumeError = Math.max(measures.volumeError, Math.abs(measures.volume - first.volume) - first.volumeError);
  const areaError = Math.max(measures.areaError, Math.abs(measures.area - first.area) - first.areaError);
  return { ...second, measures: { ...measures, volumeError, areaError } };
}
