import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { between, type View } from './view.js';

export interface Camera {
  view: View;
  /** The view, if the reader or the address chose it. */
  moved?: View;
  move: (change: (view: View) => View) => void;
  flyTo: (destination: View) => void;
}

/** A view that is `home`, and follows it as more of the scene arrives, until the reader moves it. */
export function useCamera(home: View, initial?: View): Camera {
  const [moved, setMoved] = useState(initial);
  const view = moved ?? home;
  const latest = useRef(view);
  const flight = useRef(0);
  latest.current = view;

  const move = useCallback((change: (view: View) => View) => {
    cancelAnimationFrame(flight.current);
    setMoved((latest.current = change(latest.current)));
  }, []);

  const flyTo = useCallback((destination: View) => {
    cancelAnimationFrame(flight.current);
    const [origin, start] = [latest.current, performance.now()];
    const decades = Math.abs(Math.log10(origin.reach / destination.reach));
    const length = matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 350 + 90 * decades;
    const step = () => {
      const t = (performance.now() - start) / length;
      setMoved(t < 1 ? between(origin, destination, t * t * (3 - 2 * t)) : destination);
      if (t < 1) flight.current = requestAnimationFrame(step);
    };
    step();
  }, []);

  useEffect(() => () => cancelAnimationFrame(flight.current), []);
  return { view, moved, move, flyTo };
}
