import { plot, pointer, tip, type PlotOptions, type TipOptions } from '@observablehq/plot';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

/** The data that the pointer and the arrow keys can reach: where each lies, and what to say of it. */
type Points<Datum> = TipOptions & { data: readonly Datum[]; title: (datum: Datum) => string };

export type Chart<Datum> = PlotOptions & { points?: Points<Datum> };

interface FigureProps<Datum> {
  /** What the plot shows, for those who cannot see it. */
  label: string;
  /** The plot is drawn again when the width or one of these changes. */
  inputs: unknown[];
  draw: (width: number) => Chart<Datum>;
  /** Called with the point that is clicked, or chosen with Enter. */
  onPick?: (datum: Datum) => void;
}

const STEPS: Partial<Record<string, number>> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  End: Infinity,
  Home: -Infinity,
};

function tipFor<Datum>({ data, ...place }: Points<Datum>, chosen: Datum | undefined) {
  const options = { ...place, stroke: 'var(--line-strong)' };
  return chosen ? tip([chosen], options) : tip(data, pointer({ ...options, maxRadius: 60 }));
}

/** An Observable plot as wide as its parent. */
export function Figure<Datum>({ label, inputs, draw, onPick }: FigureProps<Datum>) {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [points, setPoints] = useState<Points<Datum> | undefined>(undefined);
  /** The place of the point that the keys have reached. */
  const [reached, setReached] = useState<number | undefined>(undefined);
  const chosenOf = (among?: Points<Datum>) => (reached === undefined ? undefined : among?.data.at(reached));

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.floor(entry.contentRect.width)));
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (width === 0) return;
    const { points, marks, ...options } = draw(width);
    const drawn = plot({ width, ...options, marks: [marks, points && tipFor(points, chosenOf(points))] });
    if (onPick) {
      drawn.style.cursor = 'pointer';
      drawn.addEventListener('click', () => drawn.value && onPick(drawn.value as Datum));
    }
    holder.current?.replaceChildren(drawn);
    setPoints(points);
  }, [width, reached, ...inputs]);

  const chosen = chosenOf(points);
  const onKeyDown = (event: KeyboardEvent) => {
    const step = STEPS[event.key];
    if (points && step) setReached(Math.max(0, Math.min(points.data.length - 1, (reached ?? -1) + step)));
    else if (chosen && (event.key === 'Enter' || event.key === ' ')) onPick?.(chosen);
    else return;
    event.preventDefault();
  };
  const release = () => setReached(undefined);
  const keys = points && {
    tabIndex: 0,
    role: 'application' as const,
    'aria-label': `${label}. Arrow keys go from point to point${onPick ? ', and Enter chooses one' : ''}.`,
    onKeyDown,
    onBlur: release,
    onPointerMove: release,
  };
  return (
    <div {...keys}>
      <div class="plot" ref={holder} role="img" aria-label={label} />
      <span class="unseen" aria-live="polite">
        {chosen && points?.title(chosen)}
      </span>
    </div>
  );
}
