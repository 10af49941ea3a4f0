import { UsageError } from '../errors.js';
import { parseKernelSpec } from './resolve.js';

/**
 * Whether a node whose operator gave these rules may run a kernel that someone else asked for. A built-in kernel needs
 * no rule. A rule is a kernel's exact name, or `exec:*`, or `NAME@*`; there are no other patterns, since a command
 * that merely begins like an allowed one can go on to do anything.
 */
export function isAllowed(name: string, rules: readonly string[]): boolean {
  const spec = parseKernelSpec(name);
  if (spec.type === 'builtin') return true;
  return rules.includes(name) || rules.includes(spec.type === 'exec' ? 'exec:*' : `${spec.entry.name}@*`);
}

/** The rules from `--allow` and from `BREPFARM_ALLOW`, which holds one rule or a JSON list of them. */
export function readAllowRules(flags: readonly string[] = [], environment = process.env): string[] {
  const text = environment.BREPFARM_ALLOW?.trim() ?? '';
  const rules = [...flags, ...(text.startsWith('[') ? parseList(text) : text ? [text] : [])];
  rules.forEach(parseKernelSpec);
  return rules;
}

function parseList(text: string): string[] {
  try {
    return (JSON.parse(text) as unknown[]).map(String);
  } catch {
    throw new UsageError('BREPFARM_ALLOW must be one rule or a JSON list, such as ["manifold@*", "exec:./my-kernel"]');
  }
}
