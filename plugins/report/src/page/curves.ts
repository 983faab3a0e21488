import type { Curve, FigureAxis } from '@lapse/core';
import { numberText, placed, rangeOf } from './numbers.js';
import type { Picture, Projection } from './plot.js';

export interface ShownCurve extends Curve {
  readonly x: Float64Array;
  readonly y: Float64Array | Float32Array;
  readonly colour: string;
}

const MARGIN = 0.05;

export function curvesPicture(curves: readonly ShownCurve[], axes: readonly FigureAxis[]): Picture {
  const pixelsOf = ({ x, y }: ShownCurve, [toX, toY]: Projection): number[][] =>
    Array.from(x, (each, at) => [toX(placed(each, axes[0].log)), toY(placed(y[at], axes[1].log))]);
  return {
    axes,
    ranges: [
      rangeOf(
        curves.map(({ x }) => x),
        axes[0].log,
        MARGIN / 2,
      ),
      rangeOf(
        curves.map(({ y }) => y),
        axes[1].log,
        MARGIN,
      ),
    ],
    draw(context, project) {
      for (const curve of curves) drawCurve(context, curve, pixelsOf(curve, project));
    },
    describe(x, y, project) {
      let nearest = { distance: Infinity, text: '' };
      for (const curve of curves) {
        pixelsOf(curve, project).forEach(([left, top], at) => {
          const distance = Math.hypot(left - project[0](x), top - project[1](y));
          if (!(distance < nearest.distance)) return;
          const name = curve.label ?? (axes[1].label || 'value');
          const text = `${name} = ${numberText(curve.y[at], 7)} at ${axes[0].label} = ${numberText(curve.x[at])}`;
          nearest = { distance, text };
        });
      }
      return nearest.text;
    },
  };
}

function drawCurve(
  context: CanvasRenderingContext2D,
  { colour, style }: ShownCurve,
  pixels: number[][],
): void {
  const isThere = (at: number): boolean => pixels[at]?.every(Number.isFinite);
  const [line, dots] = [new Path2D(), new Path2D()];
  const radius = 3 * devicePixelRatio;
  pixels.forEach(([x, y], at) => {
    if (!isThere(at)) return;
    if (style === 'points' || !(isThere(at - 1) || isThere(at + 1))) {
      dots.moveTo(x + radius, y);
      dots.arc(x, y, radius, 0, 2 * Math.PI);
    } else if (isThere(at - 1)) line.lineTo(x, y);
    else line.moveTo(x, y);
  });
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = 1.75 * devicePixelRatio;
  context.lineJoin = 'round';
  context.setLineDash(style === 'dashed' ? [2 * radius, 1.5 * radius] : []);
  context.stroke(line);
  context.fill(dots);
}
