import js from '@eslint/js';
import { builtinModules } from 'node:module';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';

/** Each folder of the kernel may import only those before it. */
const kernelLayers = [
  'math',
  'geometry',
  'intersect',
  'polyhedra',
  'topology',
  'build',
  'query',
  'boolean',
  'heal',
  'io',
];

const kernelLayerZones = kernelLayers.map((layer, index) => ({
  target: `./kernel/${layer}`,
  from: [...kernelLayers.slice(index + 1).map((later) => `./kernel/${later}`), './kernel/index.ts'],
  message: `Kernel folders depend one way: ${kernelLayers.join(' < ')}.`,
}));

const isolationZones = [
  { target: './kernel', from: ['./corpus', './jobs', './apps', './bench'], message: 'The kernel stands alone.' },
  { target: './corpus', from: ['./kernel', './jobs', './apps', './bench'], message: 'The judge shares no code.' },
];

const farmZones = [
  { target: './jobs', from: ['./apps', './bench'], message: 'Nothing imports an app or a benchmark.' },
  { target: './apps/server/drawing', from: ['./kernel', './jobs/kernels'], message: 'No kernel draws its own case.' },
  { target: './bench', from: './apps', message: 'Nothing imports an app.' },
];

const onlyNativeImportsKernel = {
  target: './jobs',
  from: './kernel',
  message: 'In jobs/, only the native adapter imports the kernel.',
};

const restrict = (...zones) => ({ 'import-x/no-restricted-paths': ['error', { zones }] });
const tests = ['**/*.test.ts', '**/testing/**'];

export default tseslint.config(
  { ignores: ['dist', '.brepfarm', 'jobs/store/generated'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    plugins: { 'import-x': importX },
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx', '.js'] } })],
    },
    rules: {
      eqeqeq: 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      ...restrict(...isolationZones, ...farmZones, ...kernelLayerZones, onlyNativeImportsKernel),
    },
  },
  { files: ['jobs/kernels/native/**'], rules: restrict(...farmZones) },
  {
    files: ['kernel/**'],
    ignores: tests,
    rules: {
      // The kernel also runs in a browser.
      'no-restricted-imports': ['error', { paths: builtinModules, patterns: ['node:*'] }],
      'no-restricted-globals': ['error', 'process', 'Buffer'],
    },
  },
  {
    files: tests,
    rules: { '@typescript-eslint/no-non-null-assertion': 'off', ...restrict(...isolationZones, ...farmZones) },
  },
);
