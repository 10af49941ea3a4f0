import { foldModel, leavesOf, type Ruling, type SolidCase } from '../../../corpus/format/index.js';
import { boundHalfSpaces } from '../../../corpus/judge/solid/plain.js';
import { checkHelpers, checksFor, type Check } from './checks.js';
import type { Dialect } from './dialect.js';

/** One statement for each primitive, transform and Boolean; the last defines `result`. */
function modelCode(subject: SolidCase, dialect: Dialect, texts: readonly string[]): string {
  const expressions: string[] = [];
  const define = (expression: string) => `s${expressions.push(expression)}`;
  const { hull } = dialect;
  foldModel<string>(dialect.halfSpaces ? subject : boundHalfSpaces(subject), {
    leaf: (shape) =>
      define(
        shape.type === 'step' && dialect.part
          ? dialect.part(`stepText${texts.indexOf(shape.text) + 1}()`, shape.body)
          : dialect.leaf(shape),
      ),
    transform: (solid, steps) => define(dialect.transform(solid, steps)),
    hull: hull && ((operands) => define(hull(operands))),
    combine: (operation, operands) => define(dialect.combine(operation, operands)),
  });
  const nameOf = (index: number) => (index === expressions.length - 1 ? 'result' : `s${index + 1}`);
  return expressions.map((expression, index) => `const ${nameOf(index)} = ${expression};`).join('\n');
}

function programOf(subject: SolidCase, dialect: Dialect, check: Check): string {
  const texts = [...new Set(leavesOf(subject).flatMap((leaf) => (leaf.type === 'step' ? [leaf.text] : [])))];
  const parts = [modelCode(subject, dialect, texts), check(dialect)];
  for (const [name, helper] of Object.entries({ ...dialect.helpers, ...checkHelpers }).reverse()) {
    if (parts.some((part) => part.includes(`${name}(`))) parts.unshift(helper);
  }
  // As functions, the long texts can stand after the code that uses them.
  const files = texts.map((text, index) => `function stepText${index + 1}() {\n  return ${JSON.stringify(text)};\n}`);
  return [dialect.imports, ...parts, ...files].join('\n\n');
}

/** Programs that build a solid case and check it, the most readable first. */
export function solidPrograms(subject: SolidCase, ruling: Ruling, dialects: readonly Dialect[]): string[] {
  return checksFor(subject, ruling).flatMap((check) => dialects.map((dialect) => programOf(subject, dialect, check)));
}
