import type { PackedFigure } from '../data.js';
import { curveColour } from './colours.js';
import { curvesPicture } from './curves.js';
import { element, toggle } from './dom.js';
import { doubles } from './numbers.js';
import { Plot } from './plot.js';

/** A figure with its switches. What the reader has chosen outlasts new data. */
export class FigureCard {
  readonly element: HTMLElement;
  private readonly plot: Plot;
  private readonly legend = element('div', 'bar legend');
  private readonly caption = element('p', 'aside');
  private readonly log: boolean[];
  private readonly shown = new Map<number, boolean>();

  constructor(private figure: PackedFigure) {
    this.log = [figure.x, figure.y].map(({ log }) => Boolean(log));
    this.plot = new Plot((width) => (figure.equalAspect ? Math.min(width, 440) : 260));
    const switches = ['log x', 'log |y|'].map((label, a) =>
      toggle([label], this.log[a], (isOn) => {
        this.log[a] = isOn;
        this.draw();
        this.plot.zoomOut();
      }),
    );
    const bar = element('div', 'bar', element('h3', '', figure.title), ...switches);
    this.element = element('div', 'card', bar, this.plot.element, this.legend, this.caption);
  }

  update(figure: PackedFigure): void {
    this.figure = figure;
    const entries = figure.curves.flatMap(({ label }, at) => {
      if (!label || label === figure.title) return [];
      const dot = element('i');
      dot.style.background = curveColour(at);
      return toggle([dot, label], this.isShown(at), (isOn) => {
        this.shown.set(at, isOn);
        this.draw();
      });
    });
    this.legend.replaceChildren(...entries);
    this.caption.textContent = figure.caption ?? '';
    this.draw();
  }

  private isShown(at: number): boolean {
    return this.shown.get(at) ?? !this.figure.curves[at].hidden;
  }

  private draw(): void {
    const { x, y, curves, equalAspect } = this.figure;
    const shown = curves.flatMap((curve, at) =>
      this.isShown(at)
        ? { ...curve, x: doubles(curve.x), y: doubles(curve.y), colour: curveColour(at) }
        : [],
    );
    const axes = [x, y].map(({ label }, a) => ({ label, log: this.log[a] }));
    this.plot.show({
      ...curvesPicture(shown, axes),
      equalAspect: equalAspect && this.log[0] === this.log[1],
    });
  }
}
