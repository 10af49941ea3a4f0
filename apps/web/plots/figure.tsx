import { plot, type PlotOptions } from '@observablehq/plot';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

interface FigureProps<Datum> {
  /** What the plot shows, for those who cannot see it. */
  label: string;
  /** The plot is drawn again when the width or one of these changes. */
  inputs: unknown[];
  draw: (width: number) => PlotOptions;
  /** Called with the datum under the pointer. */
  onPick?: (datum: Datum) => void;
}

/** An Observable plot as wide as its parent. */
export function Figure<Datum>({ label, inputs, draw, onPick }: FigureProps<Datum>) {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.floor(entry.contentRect.width)));
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (width === 0) return;
    const drawn = plot({ width, ...draw(width) });
    if (onPick) {
      drawn.style.cursor = 'pointer';
      drawn.addEventListener('click', () => drawn.value && onPick(drawn.value as Datum));
    }
    holder.current?.replaceChildren(drawn);
  }, [width, ...inputs]);

  return <div class="plot" ref={holder} role="img" aria-label={label} />;
}
