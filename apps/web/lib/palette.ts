import type { Verdict } from '../../../corpus/format/index.js';

/** From the palettes of Okabe and Ito and of Tol, which stay apart for colour-blind readers. Grafana has the same. */
export const VERDICT_COLOURS: Record<Verdict, string> = {
  pass: '#0072b2',
  tolerated: '#56b4e9',
  wrong: '#d55e00',
  invalid: '#cc79a7',
  refused: '#e69f00',
  crash: '#882255',
  timeout: '#ddcc77',
  unsupported: '#999999',
};

export const VERDICTS = Object.keys(VERDICT_COLOURS) as Verdict[];

const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;

interface KernelStyle {
  colour: string;
  symbol: (typeof SYMBOLS)[number];
}

/** Kernels differ in shape as well as in colour, and take no verdict's colour. */
const KERNEL_STYLES = new Map<string, KernelStyle>([
  ['native', { colour: '#0a9e78', symbol: 'circle' }],
  ['manifold', { colour: '#8462f0', symbol: 'square' }],
  ['jscad', { colour: '#b58a1b', symbol: 'triangle' }],
  ['occt', { colour: '#7587a0', symbol: 'diamond' }],
]);

const OTHER_COLOURS = ['#e0508a', '#1fa9c4', '#7ea832', '#a8643c', '#4f63d2'];

/** A function of the name alone, so that a kernel has one mark on every page. */
export function kernelStyle(kernel: string): KernelStyle {
  const hash = [...kernel].reduce((sum, letter) => (31 * sum + letter.charCodeAt(0)) % 65_521, 0);
  const other = { colour: OTHER_COLOURS[hash % OTHER_COLOURS.length], symbol: SYMBOLS[hash % SYMBOLS.length] };
  return KERNEL_STYLES.get(kernel) ?? other;
}

export const FAILURE_RAMP = ['#f8d3ab', '#ec8a36', VERDICT_COLOURS.wrong, '#8f3400'];

/** Of a result's curves, in space and in a parameter domain. */
export const CURVE_COLOUR = '#8a5cf6';
