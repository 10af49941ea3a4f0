import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { quantity } from '../lib/format.js';
import { listenForGestures } from './gestures.js';
import { sharedPainter } from './painter.js';
import { Picture } from './picture.js';
import type { Display, Layer, Mark } from './scene.js';
import type { View } from './view.js';

interface StageProps {
  label: string;
  layers: readonly Layer[];
  marks: readonly Mark[];
  view: View;
  display: Display;
  onMove: (change: (view: View) => View) => void;
}

const LONGEST_RULER_PIXELS = 110;

function Ruler({ unitsToAPixel }: { unitsToAPixel: number }) {
  const longest = unitsToAPixel * LONGEST_RULER_PIXELS;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((step) => step * decade <= longest) ?? 1);
  return (
    <span class="ruler" style={{ width: `${length / unitsToAPixel}px` }}>
      {quantity(length)}
    </span>
  );
}

/** A canvas that shows layers from a view which it shares with others. */
export function Stage({ label, layers, marks, view, display, onMove }: StageProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [size, setSize] = useState([0, 0]);
  const picture = useMemo(() => new Picture(layers, marks), [layers, marks]);
  const painter = sharedPainter();

  useEffect(() => () => picture.dispose(), [picture]);

  useEffect(() => {
    if (!canvas.current) return;
    const abort = new AbortController();
    const observer = new ResizeObserver(([{ contentRect }]) => setSize([contentRect.width, contentRect.height]));
    listenForGestures(canvas.current, onMove, abort.signal);
    observer.observe(canvas.current);
    return () => {
      abort.abort();
      observer.disconnect();
    };
  }, [onMove]);

  useLayoutEffect(() => {
    const frame = requestAnimationFrame(() => canvas.current && painter?.paint(canvas.current, picture, view, display));
    return () => cancelAnimationFrame(frame);
  }, [picture, view, display, size]);

  if (!painter) return <p>The 3D view needs WebGL, which this browser does not offer.</p>;
  return (
    <>
      <canvas
        ref={canvas}
        tabIndex={0}
        role="application"
        aria-label={`${label}. Arrow keys turn it, with Shift they move it, and plus and minus zoom.`}
      />
      {size[0] > 0 && <Ruler unitsToAPixel={(2 * view.reach) / Math.min(...size)} />}
    </>
  );
}
