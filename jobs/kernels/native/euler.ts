import type { EulerStep, HalfEdgeName } from '../../../corpus/format/euler-steps.js';
import { Brep, InputError, solidOf, type BrepHalfEdge, type BrepVertex, type Solid } from '../../../kernel/index.js';

/** The solid that the steps of an `euler` shape leave. */
export function buildByEulerOperators(steps: readonly EulerStep[]): Solid {
  const brep = new Brep();
  const vertices: BrepVertex[] = [];
  brep.onChange(({ made }) => vertices.push(...made.filter((element) => element.kind === 'vertex')));
  const find = ([from, to]: HalfEdgeName): BrepHalfEdge => {
    const found = [...(vertices.at(from)?.outgoing ?? [])].find((h) => h.destination === vertices[to]);
    if (!found) throw new InputError('steps', `no half-edge runs from vertex ${from} to vertex ${to}`);
    return found;
  };
  for (const step of steps) apply(brep, step, find);
  return solidOf(brep);
}

function apply(brep: Brep, step: EulerStep, find: (name: HalfEdgeName) => BrepHalfEdge): unknown {
  if (step.op === 'undo' || step.op === 'redo') return brep[step.op]();
  if (step.op === 'mvfs') return brep.mvfs(step.point);
  const at = find(step.at);
  switch (step.op) {
    case 'mev':
      return brep.mev(at, step.point, step.until && find(step.until));
    case 'semv':
      return at.edge && brep.semv(at.edge, step.point);
    case 'moveVertex':
      return brep.moveVertex(at.origin, step.point);
    case 'mef':
    case 'mekr':
      return brep[step.op](at, find(step.to));
    case 'kfmrh':
      return brep.kfmrh(at.face, find(step.to).face);
    case 'moveRing':
      return brep.moveRing(at.loop, find(step.to).face);
    case 'mcks':
      return brep.mcks(at.face.shell.solid, find(step.to).face.shell.solid);
    case 'mfkrh':
      return brep.mfkrh(at.loop);
    case 'kcms':
      return brep.kcms(at.face.shell);
    default:
      return brep[step.op](at);
  }
}
