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

/** Kernels differ in shape as well as in colour, and take no verdict's colour. */
const KERNEL_STYLES = [
  { colour: '#0a9e78', symbol: 'circle' },
  { colour: '#8462f0', symbol: 'square' },
  { colour: '#b58a1b', symbol: 'triangle' },
  { colour: '#7587a0', symbol: 'diamond' },
  { colour: '#e0508a', symbol: 'cross' },
  { colour: '#1fa9c4', symbol: 'star' },
  { colour: '#7ea832', symbol: 'wye' },
] as const;

const knownKernels = ['native', 'manifold', 'jscad', 'occt'];

export function kernelStyle(kernel: string): (typeof KERNEL_STYLES)[number] {
  if (!knownKernels.includes(kernel)) knownKernels.push(kernel);
  const place = knownKernels.indexOf(kernel);
  return KERNEL_STYLES[place < 4 ? place : 4 + ((place - 4) % 3)];
}

export const FAILURE_RAMP = ['#f8d3ab', '#ec8a36', VERDICT_COLOURS.wrong, '#8f3400'];

/** Of a result's curves, in space and in a parameter domain. */
export const CURVE_COLOUR = '#8a5cf6';
