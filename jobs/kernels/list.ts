import type { Stage } from '../../corpus/format/index.js';

export interface KernelEntry {
  readonly name: string;
  readonly description: string;
  /** The compiled adapter, relative to this folder. */
  readonly adapter: string;
  /** The peer's npm package, which gives its version. Without one, the version is a hash of this project's kernel. */
  readonly package?: string;
  /** What follows its Booleans, in order. Its adapter can stop before each: see `EvaluateOptions.upTo`. */
  readonly laterStages?: readonly Stage[];
}

export const kernelEntries: readonly KernelEntry[] = [
  // A new kernel is one adapter and one line here.
  { name: 'native', description: "this project's kernel", adapter: 'native/index.js', laterStages: ['meshing'] },
  { name: 'manifold', description: 'Manifold, for polyhedra', adapter: 'manifold/index.js', package: 'manifold-3d' },
  {
    name: 'manifold-simplified',
    description: 'Manifold, with its own clean-up after each Boolean',
    adapter: 'manifold/index.js',
    package: 'manifold-3d',
    laterStages: ['clean-up'],
  },
  {
    name: 'jscad',
    description: 'JSCAD, for polyhedra',
    adapter: 'jscad/index.js',
    package: '@jscad/modeling',
    laterStages: ['meshing'],
  },
  {
    name: 'occt',
    description: 'Open CASCADE, merging faces after each Boolean',
    adapter: 'occt/index.js',
    package: 'replicad-opencascadejs',
    laterStages: ['clean-up', 'meshing'],
  },
  {
    name: 'occt-unmerged',
    description: 'Open CASCADE, without merging faces',
    adapter: 'occt/index.js',
    package: 'replicad-opencascadejs',
    laterStages: ['meshing'],
  },
  { name: 'marching', description: "this project's plain marching, for surfaces", adapter: 'native/marching.js' },
  { name: 'verb', description: 'verb, for surfaces', adapter: 'verb/index.js', package: 'verb-nurbs' },
];
