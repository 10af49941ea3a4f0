import { curvedBodyOf } from '../../build/curved/convert.js';
import { boundsOverlap } from '../../geometry/bounds.js';
import { diagonalOf } from '../../geometry/boxes/box.js';
import type { Operation } from '../../polyhedra/boolean/location.js';
import type { FaceSource } from '../../polyhedra/boolean/report.js';
import { RELATIVE_TOLERANCE } from '../../polyhedra/precision.js';
import { CurvedBody } from '../../topology/body.js';
import { Solid } from '../../topology/solid.js';
import { combineCurved, type RunningReport } from './combine.js';
import { asOperand, type Sewn } from './sew.js';

/** Bodies whose boxes are this many tolerances apart cannot meet, whatever tolerance the operation ends with. */
const CLEAR = 1e4;

/** A Boolean on any number of solids, of which some are curved. A difference is the first less all the others. */
export function curvedBoolean(operation: Operation, solids: readonly Solid[], tolerance: number | undefined): Solid {
  const [first, ...rest] = solids.map(curvedBodyOf).map(asOperand);
  const sizes = [first, ...rest].map(({ body }) => diagonalOf(body.box));
  const wanted = tolerance ?? RELATIVE_TOLERANCE * sizes.reduce((a, b) => Math.min(a, b));
  const running: RunningReport = { ambiguities: [], merged: [] };
  const combine = (a: Sewn, b: Sewn): Sewn => {
    const { body, sources } = combineCurved(operation, a.body, b.body, wanted, running);
    const origins = ({ operand, face }: FaceSource): readonly FaceSource[] => (operand === 0 ? a : b).sources[face];
    return {
      body,
      sources: sources.map((list) => (list.length === 1 ? origins(list[0]) : [...new Set(list.flatMap(origins))])),
    };
  };
  const { body, sources } = (operation === 'intersection' ? rest : gathered(rest, wanted)).reduce(combine, first);
  const report = { tolerance: body.resolution, ...running };
  return new Solid(body, { report, firstFaces: [], faceSources: sources });
}

/** Bodies that keep clear of each other act as one, so a plate is rebuilt once for all its holes. */
function gathered(tools: readonly Sewn[], tolerance: number): Sewn[] {
  const groups: Sewn[][] = [];
  for (const tool of tools) {
    const isClear = ({ body }: Sewn): boolean =>
      !boundsOverlap(body.box, tool.body.box, CLEAR * tolerance + body.looseness + tool.body.looseness);
    const group = groups.find((members) => members.every(isClear));
    if (group) group.push(tool);
    else groups.push([tool]);
  }
  return groups.map((members) => {
    if (members.length === 1) return members[0];
    const bodies = members.map(({ body }) => body);
    const body = new CurvedBody(
      bodies.flatMap(({ faces }) => faces),
      bodies.reduce((most, { resolution }) => Math.max(most, resolution), 0),
      bodies.flatMap(({ contacts }) => contacts),
    );
    return { body, sources: members.flatMap(({ sources }) => sources) };
  });
}
