import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { palette } from "../draw/palette";
import { Pen } from "../draw/pen";
import type { Point } from "../geometry";

/** An element's size in CSS pixels, kept up to date. */
export function useSize(element: RefObject<Element | null>): Point {
  const [size, setSize] = useState<Point>([0, 0]);
  useLayoutEffect(() => {
    const target = element.current;
    if (!target) return undefined;
    const measure = () => setSize([target.clientWidth, target.clientHeight]);
    const observer = new ResizeObserver(measure);
    observer.observe(target);
    // A canvas does not redraw by itself when its font arrives.
    document.fonts.addEventListener("loadingdone", measure);
    measure();
    return () => {
      observer.disconnect();
      document.fonts.removeEventListener("loadingdone", measure);
    };
  }, [element]);
  return size;
}

type Props = JSX.IntrinsicElements["canvas"] & {
  element: RefObject<HTMLCanvasElement | null>;
  extent: Point;
  /** It runs again only when it is another function, so memoise it if it is slow. */
  paint(pen: Pen): void;
};

/** A canvas that is sharp on any screen. */
export function Canvas({ element, extent, paint, ...attributes }: Props) {
  const colours = palette.value;
  useLayoutEffect(() => {
    const canvas = element.current;
    const context = canvas?.getContext("2d");
    if (!canvas || !context || extent[0] === 0 || extent[1] === 0) return;
    canvas.width = Math.round(extent[0] * devicePixelRatio);
    canvas.height = Math.round(extent[1] * devicePixelRatio);
    context.scale(devicePixelRatio, devicePixelRatio);
    paint(new Pen(context, extent, colours));
  }, [element, extent, paint, colours]);
  return <canvas ref={element} {...attributes} />;
}
