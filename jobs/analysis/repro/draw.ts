// A script for DRAW, the test harness in which Open CASCADE's maintainers take their bug reports.
import { determinant, identityMatrix, type Matrix, type NurbsPatch } from '../../../corpus/format/index.js';
import { faceNormal } from '../../../corpus/judge/exact/leaves.js';
import { isConnected } from '../../kernels/occt/shapes.js';
import type { PlainStep, Side } from '../../kernels/plain-form.js';
import type { OcctJob } from './cpp.js';
import { FAULT_LINE } from './run-alone.js';
import type { Symptoms } from './symptoms.js';

export const DRAW_USAGE = [
  'Save as repro.tcl, then: DRAWEXE -b -f repro.tcl (on Debian it is occt-draw, and needs libocct-draw-dev)',
];

const OPERATIONS = { intersection: 0, union: 1, difference: 2 };

/** A script gets those that it calls. DRAW's shapes are Tcl variables, so each procedure names its result as global. */
const procedures = {
  combine: `proc combine {name operation object args} {
  global $name $object {*}$args
  bclearobjects; bcleartools
  baddobjects $object; baddtools {*}$args
  set report [bapibop $name $operation]
  if {[regexp {Error} $report]} {error $report}
}`,
  profile: `# A side is its two ends. An arc is its centre, its axis, the way to its start, its radius and its angle.
proc profile {name normal rings} {
  global $name
  plane p 0 0 0 {*}$normal
  foreach ring $rings {
    set edges {}
    foreach side $ring {
      lassign $side a b c radius angle
      lappend edges [set e e[llength $edges]]
      if {$c eq ""} {
        vertex v1 {*}$a; vertex v2 {*}$b; edge $e v1 v2
      } else {
        circle arc {*}$a {*}$b {*}$c $radius; mkedge $e arc 0 $angle
      }
    }
    wire w {*}$edges
    if {[incr made] == 1} {mkface $name p w} else {add w $name}
  }
}`,
  polyhedron: `# Each face is its normal and its rings. Faces share their edges and vertices, so nothing is left to sewing.
proc polyhedron {name points faces} {
  global $name
  foreach p $points {vertex v[expr {[incr count] - 1}] {*}$p}
  shape shell Sh
  foreach face $faces {
    set made 0
    foreach ring [lassign $face normal] {
      set edges {}
      foreach to $ring from [linsert [lrange $ring 0 end-1] 0 [lindex $ring end]] {
        lappend edges [set e e$from-$to]
        if {[info exists e$to-$from]} {copy e$to-$from $e; treverse $e} else {edge $e v$from v$to}
      }
      wire w {*}$edges
      plane p {*}[lindex $points [lindex $ring 0]] {*}$normal
      if {[incr made] == 1} {mkface f p w} else {add w f}
    }
    add f shell
  }
  setflags shell closed
  shape $name So
  add shell $name
}`,
  part: `# One placed solid of a STEP file, counted from 1, or for 0 the union of all.
proc part {name body base64} {
  global $name
  set channel [file tempfile path]
  fconfigure $channel -translation binary
  puts -nonewline $channel [binary decode base64 $base64]
  close $channel
  uplevel #0 [list testreadstep $path whole]
  file delete $path
  set solids [uplevel #0 {compound whole all; explode all So}]
  if {$body == 0 && [llength $solids] > 1} {return [combine $name 1 {*}$solids]}
  uplevel #0 [list copy [lindex $solids [expr {max($body, 1) - 1}]] $name]
}`,
  expect: `proc expect {what found right isRight} {
  puts "$what $found, and should be $right."
  if {![expr $isRight]} {set ::faulty 1}
}`,
};

type Nested = number | readonly Nested[];
const words = (values: readonly Nested[]): string =>
  values.map((value) => (typeof value === 'number' ? String(value) : `{${words(value)}}`)).join(' ');

function profileOf(profile: Side[][], upright: boolean): string {
  const place = ([x, y]: readonly number[]) => (upright ? [x, 0, y] : [x, y, 0]);
  const normal = upright ? [0, -1, 0] : [0, 0, 1];
  const sideOf = ({ from, to, through, centre }: Side): Nested => {
    if (!through || !centre) return [from, to].map(place);
    const [u, v] = [from, through].map(([x, y]) => [x - centre[0], y - centre[1]]);
    const half = Math.atan2(u[0] * v[1] - u[1] * v[0], u[0] * v[0] + u[1] * v[1]);
    return [place(centre), normal.map((x) => x * Math.sign(half)), place(u), Math.hypot(...u), 2 * Math.abs(half)];
  };
  return `profile base ${words([normal, profile.map((ring) => ring.map(sideOf))])}`;
}

function patchOf({ points, weights, degree, knots }: Required<NurbsPatch>): string {
  const basis = knots.flatMap((all, axis) => {
    const distinct = [...new Set(all)];
    return [degree[axis], distinct.length, ...distinct.flatMap((knot) => [knot, all.filter((k) => k === knot).length])];
  });
  return words([...basis, ...points[0].flatMap((_, j) => points.flatMap((row, i) => [...row[j], weights[i][j]]))]);
}

/** DRAW takes no matrix. A mirror is a negative scale and a turn, and the turn comes from the matrix's quaternion. */
function placing(name: string, m: Matrix): string[] {
  if (m === identityMatrix) return [];
  const scale = Math.cbrt(determinant(m));
  const [a, b, c, , d, e, f, , g, h, i] = m.map((entry) => entry / scale);
  const multiples = [
    [1 + a + e + i, h - f, c - g, d - b],
    [h - f, 1 + a - e - i, b + d, c + g],
    [c - g, b + d, 1 - a + e - i, f + h],
    [d - b, c + g, f + h, 1 - a - e + i],
  ];
  const [w, ...axis] = multiples.reduce((best, row, at) => (row[at] > best[multiples.indexOf(best)] ? row : best));
  const length = Math.hypot(...axis);
  const degrees = (360 / Math.PI) * Math.atan2(length, w);
  const shift = [m[3], m[7], m[11]];
  return [
    ...(Math.abs(scale - 1) > 4 * Number.EPSILON ? [`tscale ${name} 0 0 0 ${scale} -copy`] : []),
    ...(length > 0 ? [`trotate ${name} 0 0 0 ${words(axis.map((x) => x / length))} ${degrees} -copy`] : []),
    ...(shift.some((x) => x !== 0) ? [`ttranslate ${name} ${words(shift)} -copy`] : []),
  ];
}

function commandsOf(step: PlainStep, name: string): string[] {
  switch (step.type) {
    case 'box':
      return [`box ${name} ${words([...step.min, ...step.max.map((x, axis) => x - step.min[axis])])}`];
    case 'cylinder':
      return [`pcylinder ${name} ${step.radius} ${step.height}`];
    case 'cone':
      return [`pcone ${name} ${step.radius1} ${step.radius2} ${step.height}`];
    case 'sphere':
      return [`psphere ${name} ${step.radius}`];
    case 'torus':
      return [`ptorus ${name} ${step.major} ${step.minor}`];
    case 'extrude':
      return [profileOf(step.profile, false), `prism ${name} base 0 0 ${step.height} Copy`];
    case 'revolve':
      return [profileOf(step.profile, true), `revol ${name} base 0 0 0 0 0 1 ${step.degrees} Copy`];
    case 'polyhedron': {
      const faces = step.faces.flatMap((rings) => {
        const normal = faceNormal(rings[0].map((index) => step.vertices[index]));
        const length = Math.hypot(...normal);
        return length > 0 ? [[normal.map((x) => x / length), ...rings]] : [];
      });
      const sorting = isConnected(step.faces) ? [] : [`fixshape ${name} ${name}`];
      return [`polyhedron ${name} ${words([step.vertices, faces])}`, ...sorting];
    }
    case 'nurbs':
      return [
        ...step.patches.map((patch, at) => `bsplinesurf surface ${patchOf(patch)}; mkface patch${at} surface`),
        `sewing shell 1e-7 ${step.patches.map((_, at) => `patch${at}`).join(' ')}`,
        `shape ${name} So; compound shell all; foreach each [explode all Sh] {add $each ${name}}`,
        `fixshape ${name} ${name}`,
      ];
    case 'step':
      return [
        `part ${name} ${step.body ?? 0} {\n${Buffer.from(step.text)
          .toString('base64')
          .replace(/.{116}/g, '$&\n')}}`,
      ];
    case 'copy':
      return [`copy s${step.of[0] + 1} ${name}`];
    default: {
      const operation = OPERATIONS[step.type];
      const [object, ...tools] = step.of.map((at) => `s${at + 1}`);
      // Given several tools, a common would take their union.
      const groups = step.type === 'intersection' ? tools : [tools.join(' ')];
      return groups.map((group, at) => `combine ${name} ${operation} ${at > 0 ? name : object} ${group}`);
    }
  }
}

function checksOf({ answered, measures, witness, mesh }: Symptoms): string[] {
  const near = (what: string, command: string, { right, bound }: { right: number; bound: number }) =>
    `expect "${what}" [lindex [${command}] 2] ${right} {abs($found - $right) <= ${bound}}`;
  const classifying = (at: NonNullable<typeof witness>) => [
    `point witness ${words(at.point)}; compound result all; set side OUT`,
    `foreach solid [explode all So] {regexp {is (IN|ON)} [bclassify $solid witness ${at.reach}] -> side}`,
    `expect "(${at.point.join(', ')}) is" $side ${at.side.toUpperCase()} {$found eq $right}`,
  ];
  return [
    `expect "checkshape says" [expr {[regexp {seems to be valid} [checkshape result]] ? "valid" : "faulty"}] valid {${answered ? '$found eq $right' : 1}}`,
    ...measures.map((each) =>
      near(`The ${each.name} is`, `${each.name === 'area' ? 's' : 'v'}props result 1e-9 -full`, each),
    ),
    ...(mesh || !answered
      ? [
          'bounding result -noTriangulation -save x0 y0 z0 x1 y1 z1',
          'incmesh result [expr {max(1e-7, 1e-3 * [dval sqrt((x1-x0)*(x1-x0)+(y1-y0)*(y1-y0)+(z1-z0)*(z1-z0))])}] -a 20.05',
        ]
      : []),
    ...(mesh
      ? [
          'expect "tricheck says" "{[string trim [tricheck result]]}" "{}" {$found eq $right}',
          near("The mesh's volume is", 'vprops result -full -tri', mesh),
        ]
      : witness
        ? classifying(witness)
        : []),
  ];
}

export function drawScript({ steps, fuzzy, simplify, symptoms }: OcctJob): string {
  const model = steps.flatMap((step, at) => {
    const name = at === steps.length - 1 ? 'result' : `s${at + 1}`;
    return [...commandsOf(step, name), ...placing(name, step.matrix)];
  });
  // DRAW says nothing of an error in a script's file.
  const parts = [
    `set faulty 0\nif {[catch {\n\n${[...model, '', ...checksOf(symptoms)].join('\n')}\n\n}]} {puts $errorInfo; set faulty 1}`,
  ];
  for (const [name, procedure] of Object.entries(procedures).reverse())
    if (parts.some((part) => new RegExp(`(^|\\[)${name} `, 'm').test(part))) parts.unshift(procedure);
  const opening = [
    `if {[catch {pload MODELING${steps.some(({ type }) => type === 'step') ? ' XSDRAW' : ''}} why]} {puts $why; return}`,
    'puts [lindex [split [dversion] \\n] 0]',
    `bnondestructive 1; bfuzzyvalue ${fuzzy}; bsimplify -e ${Number(simplify)} -f ${Number(simplify)}`,
  ];
  const ending = `puts [expr {$faulty ? "${FAULT_LINE}" : "No fault is seen."}]`;
  return `${[opening.join('\n'), ...parts].join('\n\n')}\n${ending}\n`;
}
