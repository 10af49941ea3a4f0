import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { mergeComparisons } from '../compare/comparison.js';
import { AWKWARD_TEXT, pairCase } from '../testing/kernels.js';
import { formatCase } from './case.js';
import { formatComparison } from './comparison.js';
import { csvCell, markdownCode, oneLine } from './escape.js';

function comparisonOf(text: string, count = 1) {
  const change = (id, base, head, more = {}) => ({
    ...{ case: id, name: text, family: text, kernel: text, reruns: 3, ...more },
    ...{ base: { verdict: base, reason: text }, head: { verdict: head, check: text, reason: text } },
  });
  const many = (make) => Array.from({ length: count }, make);
  const side = { run: 1, kernel: text, version: 'external' };
  const shifts = { failures: { base: 2, head: 3 }, worstDeviation: { base: null, head: 0.1 } };
  return {
    ...mergeComparisons([]),
    pairs: [{ base: side, head: side }],
    regressions: many(() => [change('aa', 'pass', 'wrong'), change('ab', 'pass', 'crash', { accepted: text })]).flat(),
    fixes: many(() => change('bb', 'wrong', 'pass')),
    stillFailing: many(() => change('cc', 'wrong', 'wrong')),
    flaky: many(() => change('dd', 'pass', 'timeout', { contradiction: { side: 'head', verdict: 'pass' } })),
    unchanged: 5,
    families: [
      {
        family: text,
        kernel: text,
        cases: 10,
        ...shifts,
        breakingPoints: [{ parameter: text, base: null, head: 1e-9 }],
      },
    ],
    notes: [text],
  };
}

const comparison = comparisonOf(AWKWARD_TEXT);

test('JSON has the lists of ids', () => {
  const lists = { regressions: ['aa', 'ab'], fixes: ['bb'], stillFailing: ['cc'], flaky: ['dd'], unchanged: 5 };
  expect(JSON.parse(formatComparison(comparison, 'json'))).toMatchObject(lists);
});

test('JUnit fails only new regressions, and keeps text as text', () => {
  const xml = formatComparison(comparison, 'junit');
  expect(XMLValidator.validate(xml)).toBe(true);
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', htmlEntities: true });
  const { testsuite } = parser.parse(xml).testsuites;
  expect(testsuite).toMatchObject({ tests: '6', failures: '1', skipped: '3' });
  expect(testsuite.testcase.filter((each) => each.failure).map((each) => each.name.slice(0, 12))).toEqual([
    '=1+1, "a" <b',
  ]);
  expect(xml).not.toMatch(/<b>|\]\]>|[^\P{Cc}\n]/u);
});

test('CSV quotes text, and defuses formulas', () => {
  const csv = formatComparison(comparison, 'csv');
  const cells = [...csv.matchAll(/(?:"((?:[^"]|"")*)"|([^,\r\n]*))(?:,|\r\n)/g)].map(
    ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare,
  );
  expect(cells).toHaveLength(6 * 11);
  expect(cells.slice(11, 14)).toEqual(['regression', 'aa', `'${AWKWARD_TEXT}`]);
  expect(['+1', ' @x', '-x', '\tx', -1, null].map(csvCell)).toEqual(["'+1", "' @x", "'-x", `"'\tx"`, '-1', '']);
});

test('Markdown has no text of a user outside a code span', () => {
  const markdown = formatComparison(comparison, 'markdown');
  expect(markdown.replace(/(`+)[^\n]*?[^`]\1(?!`)/g, '')).not.toMatch(/<b>|@d|process|amp/);
  const columns = markdown
    .split('\n')
    .flatMap((line) => (line.startsWith('|') ? line.split(/(?<!\\)\|/).length - 2 : []));
  expect(new Set(columns)).toEqual(new Set([4, 6]));
  expect([markdownCode('a``b'), markdownCode('a\\|b'), markdownCode('')]).toEqual(['``` a``b ```', '`a\\ \\|b`', '']);
});

test('Markdown fits in a comment on a pull request, however much has changed', () => {
  expect(formatComparison(comparisonOf('long '.repeat(200), 500), 'markdown').length).toBeLessThan(65_536);
});

test('what cannot be shown is spelled out', () => {
  expect(oneLine('a\r\nb\u2028c\x1b\u202e\ud800😀')).toBe('a\\r\\nb\\u2028c\\u001b\\u202e\\ud800😀');
});

test('a case that is laid out reads back the same', () => {
  const subject = pairCase(AWKWARD_TEXT, 1 / 3, [{ rotate: { axis: [1, 2, 3], degrees: 1e-13 } }]);
  expect(JSON.parse(formatCase(subject))).toEqual(subject);
  expect(formatCase(subject)).toContain('\n      { "type": "box", "min": [0, 0, 0], "max": [2, 2, 2] },\n');
});
