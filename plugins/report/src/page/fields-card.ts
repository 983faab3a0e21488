/** Slices of the fields, side by side under one time slider. */
import type { Slices } from '../data.js';
import { colourScale, curveColour } from './colours.js';
import { curvesPicture } from './curves.js';
import { element, toggle } from './dom.js';
import { closeUp, heatMap, reflected, type Sheet } from './heat-map.js';
import { doubles, numberText, rangeOf, singles, type Range } from './numbers.js';
import { Plot } from './plot.js';

const MILLISECONDS_PER_FRAME = 120;
/** A logarithmic scale ends this many decades below the greatest value, above the round-off. */
const MOST_DECADES = 10;
/** With this many levels of refinement, the whole grid shows little of what goes on. */
const CLOSE_UP_LEVEL = 4;

class Panel {
  readonly element: HTMLElement;
  private readonly plot: Plot;
  private readonly scale = element('div', 'bar scale aside');
  private log = false;
  /** The sheets of each frame. */
  frames: Sheet[][] = [];

  constructor(
    private readonly name: string,
    private readonly axes: readonly string[],
    redraw: () => void,
  ) {
    this.plot = new Plot((width) => (axes.length > 1 ? Math.min(width - 22, 480) : 260));
    const log = toggle(['log'], false, (isOn) => {
      this.log = isOn;
      redraw();
      if (axes.length === 1) this.plot.zoomOut();
    });
    const bar = element('div', 'bar', element('h3', '', name), log);
    this.element = element('div', '', bar, this.plot.element, this.scale);
  }

  draw(frame: number, isFixed: boolean, isClose: boolean): void {
    const { log, axes, frames } = this;
    const sheets = frames[frame];
    const lists = (isFixed ? frames.flat() : sheets).map(({ values }) => values);
    const [low, high] = rangeOf(lists, log, axes.length > 1 ? 0 : 0.05);
    const range: Range = [log ? Math.max(low, high - MOST_DECADES) : low, high];
    if (axes.length === 1) {
      const curves = sheets.map(({ coordinates: [x], values: y }, at) => ({
        label: this.name,
        x,
        y,
        colour: curveColour(at),
      }));
      const picture = curvesPicture(curves, [{ label: axes[0] }, { label: '', log }]);
      return this.plot.show({ ...picture, ranges: [picture.ranges[0], range] });
    }
    const colours = colourScale(range, !log);
    const [from, to] = colours.range.map((end) => numberText(log ? 10 ** end : end, 4));
    const band = element('i');
    band.style.background = colours.gradient;
    this.scale.replaceChildren(from, band, to);
    const picture = heatMap(sheets, axes, colours, log);
    this.plot.show(isClose ? { ...picture, ranges: closeUp(frames.flat()) } : picture);
  }
}

export class FieldsCard {
  readonly element: HTMLElement;
  private readonly slider = element('input');
  private readonly clock = element('output');
  private readonly panels: Panel[];
  private times: number[] = [];
  private isFixed = false;
  private isClose: boolean;
  private player?: number;

  constructor({ quantities, axes, frames }: Slices) {
    const draw = (): void => this.draw();
    this.panels = quantities.map((name) => new Panel(name, axes, draw));
    Object.assign(this.slider, { type: 'range', min: 0, max: 0, ariaLabel: 'time', oninput: draw });
    const play = toggle(['play'], false, (isOn) => {
      window.clearInterval(this.player);
      if (isOn) this.player = window.setInterval(() => this.advance(), MILLISECONDS_PER_FRAME);
    });
    const fix = toggle(['one scale for all times'], false, (isOn) => {
      this.isFixed = isOn;
      draw();
    });
    const finest = frames.at(-1)?.patches.at(-1)?.level ?? 0;
    this.isClose = finest >= CLOSE_UP_LEVEL;
    const closer = toggle(['close-up'], this.isClose, (isOn) => {
      this.isClose = isOn;
      draw();
    });
    closer.hidden = axes.length < 2 || finest === 0;
    this.element = element(
      'div',
      'card',
      element('div', 'bar slider', play, this.slider, this.clock, closer, fix),
      element('div', 'panels', ...this.panels.map((panel) => panel.element)),
    );
  }

  update({ frames, images }: Slices): void {
    const { slider } = this;
    const follows = slider.value === slider.max;
    this.times = frames.map(({ time }) => time);
    slider.max = String(frames.length - 1);
    if (follows) slider.value = slider.max;
    this.panels.forEach((panel, q) => {
      panel.frames = frames.map(({ patches }) =>
        patches.flatMap(({ level, coordinates, values }) => {
          const sheet = {
            level,
            coordinates: coordinates.map(doubles),
            values: singles(values[q]),
          };
          return images.map((signs) => reflected(sheet, signs));
        }),
      );
    });
    this.draw();
  }

  private advance(): void {
    this.slider.valueAsNumber = (this.slider.valueAsNumber + 1) % this.times.length;
    this.draw();
  }

  private draw(): void {
    const frame = this.slider.valueAsNumber;
    this.clock.value = `t = ${numberText(this.times[frame])}`;
    for (const panel of this.panels) panel.draw(frame, this.isFixed, this.isClose);
  }
}
