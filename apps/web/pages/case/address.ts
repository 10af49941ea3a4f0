/** The state of the 3D view, as it is kept in the page's address. */
import { useEffect, useRef } from 'preact/hooks';
import { Vector3 } from 'three';
import { currentQuery, refined, type Query } from '../../lib/router.js';
import type { View } from '../../viewer/view.js';

export const AXES = ['x', 'y', 'z'];

/** A section plane: its axis, and its offset from the middle of the view in units of the view's reach. */
export interface Cut {
  axis: number;
  offset: number;
}

/** The mark that was last zoomed to: its pane, its kind, and its place among those of that kind. */
export interface Visit {
  pane: string;
  kind: string;
  index: number;
}

export interface ViewState {
  view?: View;
  cut?: Cut;
  visit?: Visit;
  allEdges: boolean;
}

/** What cannot be read is left out. */
export function readViewState(): ViewState {
  const { view = '', cut = '', mark = '', triangles } = currentQuery();
  const numbers = view.split('_').map(Number);
  const [x, y, z, reach, azimuth, elevation] = numbers;
  const [, axis, offset] = /^([xyz])_(-?[01](?:\.\d+)?)$/.exec(cut) ?? [];
  const [, index, kind, pane] = /^(\d+)_([a-z ]+)_(.+)$/s.exec(mark) ?? [];
  const isView = numbers.length === 6 && numbers.every(Number.isFinite) && reach > 0;
  return {
    view: isView ? { target: new Vector3(x, y, z), reach, azimuth, elevation } : undefined,
    cut: axis ? { axis: AXES.indexOf(axis), offset: Number(offset) } : undefined,
    visit: pane ? { pane, kind, index: Number(index) } : undefined,
    allEdges: triangles !== undefined,
  };
}

function queryOf({ view, cut, visit, allEdges }: ViewState): Query {
  // The target keeps every digit, as a view may be a few units in its last place wide.
  const rounded = view && [view.reach, view.azimuth, view.elevation].map((value) => Number(value.toPrecision(6)));
  return {
    view: view && [...view.target, ...(rounded ?? [])].join('_'),
    cut: cut && `${AXES[cut.axis]}_${cut.offset}`,
    mark: visit && `${visit.index}_${visit.kind}_${visit.pane}`,
    triangles: allEdges ? 1 : undefined,
  };
}

/** Safari allows a hundred changes of the address in thirty seconds. */
const LEAST_PAUSE_MS = 350;

export function useViewInAddress(state: ViewState): void {
  const writtenAt = useRef(-Infinity);
  const here = location.pathname;
  useEffect(() => {
    const write = () => {
      const to = refined(queryOf(state));
      if (location.pathname !== here || to === here + location.search) return;
      writtenAt.current = performance.now();
      history.replaceState(history.state, '', to);
    };
    const timer = setTimeout(write, writtenAt.current + LEAST_PAUSE_MS - performance.now());
    return () => clearTimeout(timer);
  });
}
