/** Mouse, pen and touch on a canvas, as taps, drags, pans and zooms. Points are CSS pixels. */

import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { distance, midpoint, type Point, subtract } from "../geometry";

export interface Drag {
  move(to: Point): void;
  end(): void;
}

export interface Gestures {
  tap(at: Point): void;
  /** Without a drag of its own, a pointer that moves pans. */
  grab?(at: Point): Drag | null;
  hover?(at: Point | null): void;
  pan(by: Point): void;
  zoom(factor: number, about: Point): void;
}

/** A pointer that moves less than this has tapped. */
const TAP_SLACK = 5;

export function useGestures(element: RefObject<HTMLElement | null>, gestures: Gestures): void {
  const latest = useRef(gestures);
  latest.current = gestures;
  useEffect(() => {
    const abort = new AbortController();
    if (element.current) listen(element.current, () => latest.current, abort.signal);
    return () => abort.abort();
  }, [element]);
}

function listen(element: HTMLElement, gestures: () => Gestures, signal: AbortSignal): void {
  const pointers = new Map<number, Point>();
  /** Where the only pointer went down, for as long as it may still be a tap. */
  let pressed: Point | null = null;
  let drag: Drag | null = null;

  const locate = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const endDrag = () => {
    drag?.end();
    drag = null;
  };

  const down = (event: PointerEvent) => {
    if (event.button > 1) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, locate(event));
    pressed = pointers.size === 1 && event.button === 0 ? locate(event) : null;
    endDrag();
  };
  const move = (event: PointerEvent) => {
    const [from, to] = [pointers.get(event.pointerId), locate(event)];
    if (!from) {
      gestures().hover?.(to);
      return;
    }
    if (pressed) {
      if (distance(pressed, to) < TAP_SLACK) return;
      drag = gestures().grab?.(pressed) ?? null;
      pressed = null;
    }
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, to);
    if (drag) drag.move(to);
    else if (!other) gestures().pan(subtract(to, from));
    else {
      gestures().pan(subtract(midpoint(to, other), midpoint(from, other)));
      gestures().zoom(
        (distance(to, other) || 1) / (distance(from, other) || 1),
        midpoint(to, other),
      );
    }
  };
  const up = (event: PointerEvent) => {
    if (!pointers.delete(event.pointerId)) return;
    if (pressed && event.type === "pointerup") gestures().tap(pressed);
    pressed = null;
    endDrag();
  };
  const wheel = (event: WheelEvent) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 16);
    // A pinch on a touchpad arrives as small turns of the wheel with Ctrl held.
    gestures().zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), locate(event));
  };

  element.addEventListener("pointerdown", down, { signal });
  element.addEventListener("pointermove", move, { signal });
  element.addEventListener("pointerup", up, { signal });
  element.addEventListener("pointercancel", up, { signal });
  element.addEventListener("pointerleave", () => gestures().hover?.(null), { signal });
  element.addEventListener("wheel", wheel, { signal, passive: false });
  signal.addEventListener("abort", endDrag);
}
