import { escapeXml } from './escape.js';

export interface Test {
  name: string;
  /** `system-out` is a pass with a remark. */
  result: 'failure' | 'error' | 'skipped' | 'system-out';
  message: string;
  detail?: string;
}

export interface Suite {
  name: string;
  tests: Test[];
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const listed = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`);
  return content ? `<${name}${listed.join('')}>${content}</${name}>` : `<${name}${listed.join('')}/>`;
}

function totals(tests: readonly Test[]) {
  const count = (wanted: Test['result']) => tests.filter(({ result }) => result === wanted).length;
  return { tests: tests.length, failures: count('failure'), errors: count('error'), skipped: count('skipped') };
}

function suiteXml({ name: classname, tests }: Suite): string {
  const lines = tests.map(({ name, result, message, detail = '' }) => {
    const body =
      result === 'system-out'
        ? element(result, {}, escapeXml(message))
        : element(result, { message }, escapeXml(detail));
    return `    ${element('testcase', { classname, name }, body)}\n`;
  });
  return element('testsuite', { name: classname, ...totals(tests) }, `\n${lines.join('')}  `);
}

export function junitDocument(name: string, suites: readonly Suite[]): string {
  const { tests, failures, errors } = totals(suites.flatMap((suite) => suite.tests));
  const body = `\n${suites.map((suite) => `  ${suiteXml(suite)}\n`).join('')}`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', { name, tests, failures, errors }, body)}\n`;
}

/** For what could not be run, which must not look like a pass. */
export const errorSuite = (message: string): Suite => ({
  name: 'brepfarm',
  tests: [{ name: 'every case ran', result: 'error', message }],
});
