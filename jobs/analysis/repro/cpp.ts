// A C++ program for Open CASCADE. It is made of the adapter's own functions, so it does just what the adapter did.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { identityMatrix } from '../../../corpus/format/index.js';
import type { PlainStep, Side } from '../../kernels/plain-form.js';
import { packageRoot } from '../../paths.js';
import { FAULT_LINE } from './run-alone.js';
import type { Symptoms } from './symptoms.js';

/** A case as Open CASCADE was given it. */
export interface OcctJob {
  steps: PlainStep[];
  fuzzy: number;
  simplify: boolean;
  symptoms: Symptoms;
}

export const CPP_USAGE = [
  'Save as repro.cpp, then: g++ -std=c++17 -isystem /usr/include/opencascade repro.cpp -o repro LIBRARIES && ./repro',
  'LIBRARIES: -lTKBO -lTKPrim -lTKMesh -lTKShHealing -lTKTopAlgo -lTKBRep -lTKGeomBase -lTKG3d -lTKMath -lTKernel',
];
export const STEP_USAGE = 'and for STEP, -lTKXSBase with -lTKDESTEP, or before 7.8 -lTKSTEP';

const OPERATIONS = { union: 'BOPAlgo_FUSE', intersection: 'BOPAlgo_COMMON', difference: 'BOPAlgo_CUT' };

type Nested = number | readonly Nested[];

/** A whole number past the range of `int` would not be narrowed to a double. */
const literal = (value: Nested): string =>
  typeof value !== 'number'
    ? `{${value.map(literal).join(', ')}}`
    : Math.abs(value) < 2 ** 31
      ? String(value)
      : value.toExponential();
const call = (name: string, ...values: Nested[]): string => `${name}(${values.map(literal).join(', ')})`;

const pointsOf = (profile: Side[][]) =>
  profile.map((ring) => ring.map(({ from, through, to }) => (through ? [from, through, to] : [from, to])));

/** Every byte that could end the literal, or mean anything in it, is written in octal. */
function textLiteral(text: string): string {
  const lines = Buffer.from(text)
    .toString('latin1')
    .split(/(?<=\n)/);
  const escaped = (line: string) =>
    line.replace(/[^ -~]|["\\?]/g, (byte) =>
      byte === '\n' ? '\\n' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
    );
  return lines.map((line) => `\n  "${escaped(line)}"`).join('');
}

function expressionOf(step: PlainStep, texts: string[]): string {
  const made = (name: string, ...values: Nested[]) => `${call(`BRepPrimAPI_Make${name}`, ...values)}.Shape()`;
  switch (step.type) {
    case 'box':
      return `BRepPrimAPI_MakeBox(${call('gp_Pnt', ...step.min)}, ${call('gp_Pnt', ...step.max)}).Shape()`;
    case 'cylinder':
      return made('Cylinder', step.radius, step.height);
    case 'cone':
      return made('Cone', step.radius1, step.radius2, step.height);
    case 'sphere':
      return made('Sphere', step.radius);
    case 'torus':
      return made('Torus', step.major, step.minor);
    case 'extrude':
      return call('extrusion', pointsOf(step.profile), step.height);
    case 'revolve':
      return call('revolution', pointsOf(step.profile), step.degrees);
    case 'polyhedron':
      return call('polyhedron', step.vertices, step.faces);
    case 'nurbs':
      return `sewn({${step.patches.map((each) => `Patch${literal([each.points, each.weights, each.degree, [each.knots]])}`).join(', ')}})`;
    case 'step':
      return `stepPart(part${texts.indexOf(step.text) + 1}, ${step.body ?? 0}, settings)`;
    case 'copy':
      return `s${step.of[0] + 1}`;
    default:
      return `combine(${OPERATIONS[step.type]}, {${step.of.map((at) => `s${at + 1}`).join(', ')}}, settings)`;
  }
}

function checksOf({ answered, measures, witness, mesh }: Symptoms): string[] {
  const check = (value: string, what: string, right: Nested | string, isRight: string) =>
    `{ const auto found = ${value}; std::cout << "${what} " << found << ", and should be ${right}.\\n"; faulty |= !(${isRight}); }`;
  const near = (value: string, what: string, { right, bound }: { right: number; bound: number }) =>
    check(value, what, right, `std::abs(found - ${literal(right)}) <= ${literal(bound)}`);
  const properties = { volume: 'volumeProperties', area: 'surfaceProperties' };
  const placed = (at: NonNullable<typeof witness>) => {
    const value = mesh
      ? `windingNumber(mesh, ${literal(at.point)})`
      : `sideOf(result, ${literal(at.point)}, ${literal(at.reach)})`;
    const right = mesh ? String(Number(at.side === 'in')) : `${at.side}side`;
    const what = mesh ? `The mesh's winding number at (${at.point.join(', ')}) is` : `(${at.point.join(', ')}) is`;
    return check(value, what, right, mesh ? `found == ${right}` : `found == "${right}"`);
  };
  return [
    check('BRepCheck_Analyzer(result).IsValid()', 'IsValid() is', 'true', answered ? 'found' : 'true'),
    ...measures.map((each) => near(`${properties[each.name]}(result).Mass()`, `The ${each.name} is`, each)),
    ...(mesh || !answered ? ['const Mesh mesh = meshOf(result);'] : []),
    ...(mesh
      ? [
          check('openEdges(mesh)', "The mesh's count of open edges is", 0, 'found == 0'),
          near('enclosedVolume(mesh)', "The mesh's volume is", mesh),
        ]
      : []),
    ...(witness ? [placed(witness)] : []),
  ];
}

const readLibrary = (): string =>
  ['modelling.hpp', 'mesh.hpp', 'checks.hpp']
    .map((file) => readFileSync(join(packageRoot, 'adapters/occt', file), 'utf8').replaceAll('\r\n', '\n'))
    .join('\n');

/** The library's paragraphs that `main` needs, under the headers that those need. */
function withDefinitions(main: string): string {
  const library = readLibrary();
  const uses = (code: string, name: string) => new RegExp(`\\b${name}\\b`).test(code);
  let code = main;
  for (const paragraph of library.split(/\n\n+/).reverse()) {
    const name = /^(?:using|struct) (\w+)|^inline .*?(\w+)\(/m.exec(paragraph)?.slice(1).join('');
    if (name && uses(code.replace(/\/\/.*/g, ''), name)) code = `${paragraph.trim()}\n\n${code}`;
  }
  const headers = [...library.matchAll(/^#include <(.*)>/gm)].map(([, header]) => header);
  const needed = headers.filter((header) => !header.endsWith('.hxx') || uses(code, header.slice(0, -4)));
  const includes = [...new Set([...needed, 'Standard_Version.hxx', 'iostream'])].sort();
  return `${includes.map((header) => `#include <${header}>\n`).join('')}\n${code}`;
}

export function cppProgram({ steps, fuzzy, simplify, symptoms }: OcctJob): string {
  const texts = [...new Set(steps.flatMap((step) => (step.type === 'step' ? step.text : [])))];
  const model = steps.map((step, at) => {
    const shape = expressionOf(step, texts);
    const placed = step.matrix === identityMatrix ? shape : `moved(${shape}, ${literal(step.matrix)})`;
    return `const Shape ${at === steps.length - 1 ? 'result' : `s${at + 1}`} = ${placed};`;
  });
  const body = [
    'std::cout << std::boolalpha << std::setprecision(15) << "Open CASCADE " OCC_VERSION_COMPLETE << std::endl;',
    `const Settings settings{${literal(fuzzy)}, ${simplify}};`,
    ...model,
    'bool faulty = false;',
    ...checksOf(symptoms),
    `std::cout << (faulty ? "${FAULT_LINE}\\n" : "No fault is seen.\\n");`,
    'return faulty;',
  ];
  const main = `${texts.map((_, at) => `extern const char part${at + 1}[];\n\n`).join('')}int main() try {
${body.map((line) => `  ${line}\n`).join('')}} catch (const Standard_Failure& failure) {
  std::cout << failure << "\\n${FAULT_LINE}\\n";
  return 1;
}
`;
  return (
    withDefinitions(main) + texts.map((text, at) => `\nconst char part${at + 1}[] =${textLiteral(text)};\n`).join('')
  );
}
