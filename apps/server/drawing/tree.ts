import { hasOperands, partHash, type Shape, type SolidCase, type TransformStep } from '../../../corpus/format/index.js';
import type { TreeNode } from '../schemas/cases.js';

const MOST_NODES = 300;
const MOST_CHILDREN = 24;
const DEEPEST = 10;
const LONGEST_VALUE = 70;

/** A shape of a case, with its refs followed, and the transforms that put it in its place in the model. */
export interface Placed {
  shape: Shape;
  /** The name by which it was referred to. */
  name?: string;
  /** Its own steps and those of the refs that led to it, and then those of the shapes above it. */
  own: TransformStep[];
  inherited: TransformStep[];
}

function place({ shapes = {} }: SolidCase, written: Shape, inherited: TransformStep[]): Placed {
  const chain = [written];
  for (let shape = written; shape.type === 'ref'; chain.push(shape)) shape = shapes[shape.name];
  const own = chain.toReversed().flatMap(({ transform = [] }) => transform);
  return { shape: chain[chain.length - 1], name: written.type === 'ref' ? written.name : undefined, own, inherited };
}

export const operandsOf = (subject: SolidCase, { shape, own, inherited }: Placed): Placed[] =>
  hasOperands(shape) ? shape.of.map((operand) => place(subject, operand, [...own, ...inherited])) : [];

export const titleOf = ({ shape, name }: Placed): string =>
  name === undefined ? shape.type : `${name}: ${shape.type}`;

function describeValue(value: unknown): string {
  if (Array.isArray(value) && value.length > 12) return `(${value.length})`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return Object.entries(value).map(describeEntry).join(', ');
  const text = `[${value.map(describeValue).join(', ')}]`;
  return text.length > LONGEST_VALUE && typeof value[0] !== 'number' ? `(${value.length})` : text;
}

const describeEntry = ([key, value]: [string, unknown]): string => `${key} ${describeValue(value)}`;

function detailsOf({ shape, own }: Placed): string[] {
  const fields = Object.entries(shape).filter(([key]) => !['type', 'of', 'transform', 'text'].includes(key));
  if (shape.type === 'step')
    fields.push(['characters', shape.text.length], ['SHA-256', partHash(shape.text).slice(0, 12)]);
  const steps = own.slice(0, 6).map(describeValue);
  if (own.length > steps.length) steps.push(`and ${own.length - steps.length} more transforms`);
  return [fields.map(describeEntry).join(', '), ...steps].filter(Boolean);
}

/** The top of a case's CSG tree, level by level. A named shape is opened only where it first appears. */
export function treeOf(subject: SolidCase): (TreeNode & { placed: Placed })[] {
  const nodeOf = (placed: Placed, depth: number) => ({
    title: titleOf(placed),
    details: detailsOf(placed),
    children: [] as number[],
    hidden: 0,
    placed,
    depth,
  });
  const nodes = [nodeOf(place(subject, subject.model, []), 0)];
  const opened = new Set<Shape>();
  for (const node of nodes) {
    if (opened.has(node.placed.shape)) continue;
    opened.add(node.placed.shape);
    const operands = operandsOf(subject, node.placed);
    const room = node.depth < DEEPEST ? Math.min(MOST_CHILDREN, MOST_NODES - nodes.length) : 0;
    node.children = operands.slice(0, room).map((operand) => nodes.push(nodeOf(operand, node.depth + 1)) - 1);
    node.hidden = operands.length - node.children.length;
  }
  return nodes;
}
