import { isFailure, type Case, type Ruling, type Stage } from '../../../corpus/format/index.js';
import { oneLine } from '../formats/escape.js';
import { shortened } from '../formats/words.js';
import { nameVerdict } from '../trial.js';

const STAGE_NOTES: Record<Stage, string[]> = {
  boolean: [],
  'clean-up': ['Without the clean-up after each Boolean, the result is right.'],
  meshing: ['The solid itself is right: the fault is in the triangles that the kernel makes of it.'],
};

/** What was found, and in which kernel and version. */
export interface Finding {
  title: string;
  subject: Case;
  ruling: Ruling;
}

/** Comment lines that say what was found, and how to run the file. A user's text stays within them, whatever it holds. */
export function headerOf({ title, subject, ruling }: Finding, mark: '//' | '#', usage: readonly string[]): string {
  const paragraphs = [
    `${title} on the case "${subject.name}": ${nameVerdict(ruling)}.`,
    ...(isFailure(ruling.verdict) ? [`Found by brepfarm: ${ruling.reason}.`] : []),
    ...STAGE_NOTES[ruling.stage ?? 'boolean'],
    '',
    ...usage,
  ];
  const lines = paragraphs.flatMap((text) => shortened(oneLine(text), 1000).match(/\S.{0,115}(?=\s|$)|\S+/g) ?? ['']);
  return lines.map((line) => `${`${mark} ${line}`.trimEnd()}\n`).join('');
}
