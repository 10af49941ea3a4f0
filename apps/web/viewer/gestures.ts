import { panned, turned, zoomed, type View } from './view.js';

type Change = (view: View) => View;

const ARROWS: Partial<Record<string, [x: number, y: number]>> = {
  ArrowLeft: [-0.15, 0],
  ArrowRight: [0.15, 0],
  ArrowUp: [0, 0.15],
  ArrowDown: [0, -0.15],
};

const ZOOMS: Partial<Record<string, number>> = { '+': 0.5, '=': 0.5, '-': 2 };

function changeForKey({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): Change | undefined {
  if (ctrlKey || metaKey || altKey) return undefined;
  const arrow = ARROWS[key];
  if (arrow) return (view) => (shiftKey ? panned : turned)(view, ...arrow);
  const factor = ZOOMS[key];
  return factor ? (view) => zoomed(view, factor) : undefined;
}

/** Turns drags, pinches, the wheel and keys on a canvas into changes of the view, until `signal` aborts. */
export function listenForGestures(
  canvas: HTMLCanvasElement,
  apply: (change: Change) => void,
  signal: AbortSignal,
): void {
  const pointers = new Map<number, [number, number]>();
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
  ) => canvas.addEventListener(name, listener, { signal, passive: false });

  /** From the middle of the picture, in units of the view's reach. */
  const place = (event: MouseEvent): [number, number] => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const unit = Math.min(width, height) / 2;
    return [(event.clientX - left - width / 2) / unit, (top + height / 2 - event.clientY) / unit];
  };

  on('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
  });
  on('lostpointercapture', (event) => pointers.delete(event.pointerId));
  on('contextmenu', (event) => event.preventDefault());
  on('pointermove', (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const [x, y] = place(event);
    const [dx, dy] = [x - last[0], y - last[1]];
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, [x, y]);
    if (other) {
      const pinch = Math.hypot(last[0] - other[0], last[1] - other[1]) / Math.hypot(x - other[0], y - other[1]);
      if (pinch > 0 && Number.isFinite(pinch)) apply((view) => zoomed(panned(view, dx / 2, dy / 2), pinch));
    } else if (event.shiftKey || event.buttons > 1) apply((view) => panned(view, dx, dy));
    else apply((view) => turned(view, dx * 1.5, dy * 1.5));
  });
  on('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    apply((view) => zoomed(view, Math.exp(pixels / 400), ...place(event)));
  });
  on('keydown', (event) => {
    const change = changeForKey(event);
    if (!change) return;
    event.preventDefault();
    apply(change);
  });
}
