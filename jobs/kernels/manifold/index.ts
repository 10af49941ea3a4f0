import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ManifoldToplevel } from 'manifold-3d';
import { isKind, kindOf } from '../../../corpus/format/index.js';
import type { AdapterContext, Evaluate } from '../adapter.js';
import { rehearsal } from '../rehearsal.js';
import { Evaluation } from './evaluation.js';

type Factory = (options: { wasmBinary: Uint8Array }) => Promise<ManifoldToplevel>;

export async function load({ name, packageFolder }: AdapterContext): Promise<Evaluate> {
  const module = (await import(pathToFileURL(join(packageFolder, 'manifold.js')).href)) as { default: Factory };
  const library = await module.default({ wasmBinary: readFileSync(join(packageFolder, 'manifold.wasm')) });
  library.setup();
  const doubles = typeof library.Manifold.prototype.volume === 'function';
  const evaluate: Evaluate = (subject, { upTo }) => {
    if (!isKind(subject, 'solid')) return { status: 'unsupported', reason: `no ${kindOf(subject)} cases` };
    const simplify = name === 'manifold-simplified' && upTo !== 'boolean';
    if (simplify && !('simplify' in library.Manifold.prototype))
      return { status: 'unsupported', reason: 'this release has no simplify' };
    const evaluation = new Evaluation(library, doubles, simplify, subject);
    try {
      return evaluation.answer();
    } finally {
      evaluation.dispose();
    }
  };
  await evaluate(rehearsal, { mesh: true });
  return evaluate;
}
