import { CaseError, parseCaseText, type Case } from '../../corpus/format/index.js';
import { namesFile } from './file-shapes.js';
import { isMeshPath, MESH_EXTENSIONS, polyhedronOfMesh } from './meshes.js';
import { casesOfBodies, isStepPath, stepPartOf } from './step.js';

/** The cases in a file that a client sent. Nothing in it can make this machine read a file of its own. */
export async function readUploadedCases(bytes: Uint8Array, name: string): Promise<Case[]> {
  if (isStepPath(name)) return casesOfBodies(await stepPartOf(bytes, name));
  if (isMeshPath(name)) return [{ name, model: await polyhedronOfMesh(bytes, name) }];
  if (!/\.jsonl?$/i.test(name)) {
    const kinds = `a case file (.json or .jsonl), a STEP file (.step or .stp) or a mesh (${MESH_EXTENSIONS})`;
    throw new CaseError(`this is not ${kinds}`, [], { file: name });
  }
  return parseCaseText(bytes, name).map(({ case: subject, line }) => {
    if (!namesFile(subject)) return subject;
    const problem = 'the case names a file, and the server reads none for clients; send that file itself';
    throw new CaseError(problem, [], { file: name, line });
  });
}
