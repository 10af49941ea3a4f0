import { encodeLines } from '../../text.js';
import { list, real, text, type Entities, type Ref } from './entities.js';

/** Wraps solids in the one part of an AP214 file, in millimetres. `uncertainty` is how far they may be from exact. */
export function finishDocument(out: Entities, solids: readonly Ref[], name: string, uncertainty: number): Uint8Array {
  const origin = out.placement({ origin: [0, 0, 0], z: [0, 0, 1], x: [1, 0, 0] });
  const type = solids.length > 0 ? 'ADVANCED_BREP_SHAPE_REPRESENTATION' : 'SHAPE_REPRESENTATION';
  const shape = out.item(type, list([origin, ...solids]), writeContext(out, uncertainty));
  out.add(
    'SHAPE_DEFINITION_REPRESENTATION',
    out.item('PRODUCT_DEFINITION_SHAPE', "''", writeProduct(out, name)),
    shape,
  );
  return encodeLines([
    'ISO-10303-21;',
    'HEADER;',
    "FILE_DESCRIPTION(('boundary representation'),'2;1');",
    // No date, so that one solid always gives the same bytes.
    `FILE_NAME(${text(name)},'',(''),(''),'brepfarm','brepfarm','');`,
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
    'ENDSEC;',
    'DATA;',
    ...out.lines,
    'ENDSEC;',
    'END-ISO-10303-21;',
  ]);
}

function writeContext(out: Entities, uncertainty: number): Ref {
  const length = out.complex('LENGTH_UNIT()', 'NAMED_UNIT(*)', 'SI_UNIT(.MILLI.,.METRE.)');
  const angle = out.complex('NAMED_UNIT(*)', 'PLANE_ANGLE_UNIT()', 'SI_UNIT($,.RADIAN.)');
  const solidAngle = out.complex('NAMED_UNIT(*)', 'SI_UNIT($,.STERADIAN.)', 'SOLID_ANGLE_UNIT()');
  const measure = `LENGTH_MEASURE(${real(uncertainty)})`;
  const accuracy = out.add('UNCERTAINTY_MEASURE_WITH_UNIT', measure, length, "'distance_accuracy_value'", "''");
  return out.complex(
    'GEOMETRIC_REPRESENTATION_CONTEXT(3)',
    `GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${accuracy}))`,
    `GLOBAL_UNIT_ASSIGNED_CONTEXT(${list([length, angle, solidAngle])})`,
    "REPRESENTATION_CONTEXT('','3D')",
  );
}

function writeProduct(out: Entities, name: string): Ref {
  const application = out.add('APPLICATION_CONTEXT', "'core data for automotive mechanical design processes'");
  out.add('APPLICATION_PROTOCOL_DEFINITION', "'international standard'", "'automotive_design'", 2000, application);
  const context = out.item('PRODUCT_CONTEXT', application, "'mechanical'");
  const product = out.add('PRODUCT', text(name), text(name), "''", list([context]));
  out.add('PRODUCT_RELATED_PRODUCT_CATEGORY', "'part'", '$', list([product]));
  const formation = out.item('PRODUCT_DEFINITION_FORMATION', "''", product);
  const stage = out.add('PRODUCT_DEFINITION_CONTEXT', "'part definition'", application, "'design'");
  return out.add('PRODUCT_DEFINITION', "'design'", "''", formation, stage);
}
