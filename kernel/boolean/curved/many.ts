import { boundsOverlap } from '../../geometry/bounds.js';
import { curvedBodyOf } from '../../build/curved/convert.js';
import { CurvedBody } from '../../topology/body.js';
import { diagonalOf } from '../../geometry/boxes/box.js';
import type { Ambiguity } from '../../polyhedra/boolean/report.js';
import { Solid } from '../../topology/solid.js';
import type { Operation } from '../../polyhedra/boolean/location.js';
import { combineCurved, DEFAULT_TOLERANCE } from './combine.js';

/** A Boolean on any number of solids, of which some are curved. A difference is the first less all the others. */
export function curvedBoolean(operation: Operation, solids: readonly Solid[], tolerance: number | undefined): Solid {
  const [first, ...rest] = solids.map(curvedBodyOf);
  const sizes = [first, ...rest].map((body) => diagonalOf(body.box));
  const wanted = tolerance ?? DEFAULT_TOLERANCE * sizes.reduce((a, b) => Math.min(a, b));
  const ambiguities: Ambiguity[] = [];
  const tools = operation === 'intersection' ? rest : gathered(rest, wanted);
  const body = tools.reduce((result, tool) => combineCurved(operation, result, tool, wanted, ambiguities), first);
  return new Solid(body, { report: { tolerance: body.resolution, merged: [], ambiguities }, firstFaces: [] });
}

/** Bodies that keep clear of each other act as one, so a plate is rebuilt once for all its holes. */
function gathered(bodies: readonly CurvedBody[], tolerance: number): CurvedBody[] {
  const groups: CurvedBody[][] = [];
  for (const body of bodies) {
    const group = groups.find((members) => members.every(({ box }) => !boundsOverlap(box, body.box, 1e4 * tolerance)));
    if (group) group.push(body);
    else groups.push([body]);
  }
  return groups.map((members) => {
    if (members.length === 1) return members[0];
    const loosest = members.reduce((most, body) => Math.max(most, body.resolution), 0);
    return new CurvedBody(
      members.flatMap((body) => body.faces),
      loosest,
      members.flatMap((body) => body.contacts),
    );
  });
}
