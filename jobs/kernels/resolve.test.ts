import { expect, test } from 'vitest';
import { isAllowed, readAllowRules } from './allow.js';
import { parseKernelSpec, resolveKernels } from './resolve.js';

test('a kernel is known by its exact version, and counts once however often it is named', async () => {
  const kernels = await resolveKernels(['manifold', 'native', 'manifold', 'exec:./mine --fast']);
  expect(kernels.map(({ version }) => version)).toEqual(['3.5.4', expect.stringMatching(/^[0-9a-f]{12}$/), 'external']);
});

test.each([
  ['manifld', /unknown kernel "manifld".*"manifold"/],
  ['exec: ', /followed by a command/],
  ['jscad@', /followed by a version/],
  [`exec:${'x'.repeat(2000)}`, /2000 bytes/],
])('the name %.20s is refused', (name, message) => expect(() => parseKernelSpec(name)).toThrow(message));

test.each([
  ['manifold', [], true],
  ['manifold@2.5.1', [], false],
  ['manifold@2.5.1', ['manifold@2.5.1'], true],
  ['manifold@2.5.1', ['manifold@*'], true],
  ['manifold@2.5.1', ['jscad@*', 'exec:*', 'manifold'], false],
  ['native@main', ['manifold@*'], false],
  ['exec:./mine', ['exec:./mine'], true],
  ['exec:./mine; echo more', ['exec:./mine', 'exec:./mine*'], false],
  ['exec:anything', ['exec:*'], true],
])('%s under the rules %j is allowed: %s', (name, rules, allowed) => expect(isAllowed(name, rules)).toBe(allowed));

test('rules come from flags and from the environment', () => {
  expect(readAllowRules(['jscad@*'], { BREPFARM_ALLOW: 'exec:a, b' })).toEqual(['jscad@*', 'exec:a, b']);
  expect(readAllowRules([], { BREPFARM_ALLOW: '["native@*", "exec:*"]' })).toEqual(['native@*', 'exec:*']);
  expect(() => readAllowRules([], { BREPFARM_ALLOW: '[native' })).toThrow('BREPFARM_ALLOW');
  expect(() => readAllowRules(['*'], {})).toThrow('unknown kernel');
});
