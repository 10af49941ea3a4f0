import { sewPatches } from '../../build/curved/patches.js';
import { boundsOf } from '../../geometry/bounds.js';
import { diagonalOf, joinBoxes } from '../../geometry/boxes/box.js';
import type { Surface } from '../../geometry/nurbs-surface.js';
import { InputError, RefusalError, requirePositive } from '../../math/errors.js';
import { measureCurved } from '../../query/curved/measure.js';
import { windingNumber } from '../../query/curved/membership.js';
import { problemsOfCurved } from '../../query/curved/validate.js';
import { CurvedBody } from '../../topology/body.js';
import { Face } from '../../topology/face.js';
import { Solid } from '../../topology/solid.js';
import { withFittedTolerances } from '../../topology/tolerances.js';

export interface SewingOptions {
  /** How far apart the sides of neighbouring patches may be. By default 1e-9 of the diagonal of them all. */
  readonly tolerance?: number;
}

/** The solid that whole patches enclose. Their sides must meet in pairs; they may face either way, and enclose cavities. */
export function solidFromPatches(patches: readonly Surface[], options: SewingOptions = {}): Solid {
  if (patches.length === 0) throw new InputError('patches', 'there must be at least one');
  const surfaces = patches.map((patch) => patch.toNurbs());
  const { tolerance = 1e-9 * diagonalOf(joinBoxes(surfaces.map((surface) => ({ box: boundsOf(surface) })))) } = options;
  requirePositive('tolerance', tolerance);
  try {
    const shells = sewPatches(surfaces, tolerance).map((faces) =>
      facingOutwards(withFittedTolerances(faces), tolerance),
    );
    const faces = shells.flatMap((shell) => {
      const point = shell.faces[0].region.samplePoint(0);
      const depth = shells.filter((other) => other !== shell && windingNumber(other, point) > 0).length;
      return depth % 2 === 0 ? shell.faces : shell.faces.map((face) => face.reversed());
    });
    const body = shells.length === 1 ? shells[0] : new CurvedBody(faces, tolerance);
    const [problem] = problemsOfCurved(body);
    if (problem) throw new RefusalError(problem);
    return new Solid(body);
  } catch (error) {
    throw error instanceof RefusalError ? new InputError('patches', `enclose no solid: ${error.message}`) : error;
  }
}

function facingOutwards(faces: readonly Face[], tolerance: number): CurvedBody {
  const shell = new CurvedBody(faces, tolerance);
  return measureCurved(shell).volume > 0
    ? shell
    : new CurvedBody(
        faces.map((face) => face.reversed()),
        tolerance,
      );
}
