/** Axes that can be zoomed and pointed at. uPlot lays them out, and a picture fills them. */
import type { FigureAxis } from '@lapse/core';
import type UPlot from 'uplot';
import { element, themeColour } from './dom.js';
import { logTicks, numberText, type Range } from './numbers.js';

declare const uPlot: typeof UPlot;

/** From a place on the axes (a logarithm, where an axis is logarithmic) to pixels of the canvas. */
export type Projection = readonly [x: (at: number) => number, y: (at: number) => number];

export interface Picture {
  readonly axes: readonly FigureAxis[];
  readonly ranges: readonly Range[];
  readonly equalAspect?: boolean;
  draw(context: CanvasRenderingContext2D, project: Projection): void;
  /** Says what lies at a place. */
  describe(x: number, y: number, project: Projection): string;
}

const KEYS = ['x', 'y'] as const;
const FONT = '12px system-ui, sans-serif';
const LEAST_DRAG = 5;

export class Plot {
  private readonly readout = element('output');
  readonly element = element('div', 'plot');
  private chart?: UPlot;
  private picture?: Picture;
  private zoom?: Range[];

  constructor(private readonly heightFor: (width: number) => number) {
    this.element.title = 'Drag to zoom; double-click to zoom out';
    this.element.ondblclick = () => this.zoomOut();
    new ResizeObserver(() => requestAnimationFrame(() => this.render())).observe(this.element);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.render());
  }

  show(picture: Picture): void {
    this.picture = picture;
    this.render();
  }

  zoomOut(): void {
    this.zoom = undefined;
    this.render();
  }

  private render(): void {
    const { picture } = this;
    const width = this.element.clientWidth;
    if (!picture || width === 0) return;
    const size = { width, height: Math.round(this.heightFor(width)) };
    const chart = (this.chart ??= this.create(picture, size));
    const setRanges = (ranges: readonly Range[]): void =>
      chart.batch(() => {
        chart.setSize(size);
        KEYS.forEach((key, a) => chart.setScale(key, { min: ranges[a][0], max: ranges[a][1] }));
      });
    const ranges = this.zoom ?? picture.ranges;
    setRanges(ranges);
    if (picture.equalAspect)
      setRanges(withEqualUnits(ranges, [chart.bbox.width, chart.bbox.height]));
  }

  private create(first: Picture, size: { width: number; height: number }): UPlot {
    const options: UPlot.Options = {
      ...size,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      scales: { x: { time: false, auto: false }, y: { auto: false } },
      series: [{}, { show: false }],
      axes: first.axes.map(({ label }, a) => this.axis(a, label)),
      cursor: { points: { show: false }, drag: { x: true, y: true, uni: 20, setScale: false } },
      hooks: {
        draw: [(chart) => this.draw(chart)],
        setCursor: [(chart) => this.point(chart)],
        setSelect: [(chart) => this.select(chart)],
      },
    };
    const chart = new uPlot(
      options,
      [
        [0, 1],
        [0, 1],
      ],
      this.element,
    );
    this.element.append(this.readout);
    return chart;
  }

  private axis(a: number, label: string): UPlot.Axis {
    const isLog = (): boolean => Boolean(this.picture?.axes[a].log);
    const rule = { stroke: () => themeColour('rule'), width: 1 };
    const textOf = (tick: number): string =>
      isLog() ? numberText(10 ** tick, 12) : numberText(tick, 14);
    return {
      scale: KEYS[a],
      label: label || undefined,
      labelSize: 18,
      font: FONT,
      labelFont: FONT,
      stroke: () => themeColour('soft'),
      grid: rule,
      ticks: { ...rule, size: 4 },
      space: a === 0 ? 60 : 36,
      size: (_, texts) =>
        a === 0 ? 26 : 14 + 7.5 * Math.max(4, ...(texts ?? []).map(({ length }) => length)),
      splits: (_, __, low, high, step) => {
        if (isLog()) return logTicks([low, high], 6);
        const first = Math.ceil(low / step);
        return Array.from(
          { length: Math.floor(high / step) - first + 1 },
          (_, n) => (first + n) * step,
        );
      },
      values: (_, ticks) => ticks.map(textOf),
    };
  }

  private draw(chart: UPlot): void {
    const { ctx, bbox } = chart;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    this.picture?.draw(ctx, projectionOf(chart));
    ctx.restore();
  }

  private point(chart: UPlot): void {
    const { left = -1, top = -1 } = chart.cursor;
    const place = [chart.posToVal(left, 'x'), chart.posToVal(top, 'y')] as const;
    this.readout.value =
      left < 0 ? '' : (this.picture?.describe(...place, projectionOf(chart)) ?? '');
  }

  private select(chart: UPlot): void {
    const { left, top, width, height } = chart.select;
    chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (Math.min(width, height) < LEAST_DRAG) return;
    const zoom: Range[] = [
      [chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x')],
      [chart.posToVal(top + height, 'y'), chart.posToVal(top, 'y')],
    ];
    if (zoom.every(([low, high]) => high - low > 1e-12 * Math.abs(high))) this.zoom = zoom;
    this.render();
  }
}

const projectionOf = (chart: UPlot): Projection => [
  (at) => chart.valToPos(at, 'x', true),
  (at) => chart.valToPos(at, 'y', true),
];

function withEqualUnits(ranges: readonly Range[], pixels: readonly number[]): Range[] {
  const unit = Math.max(...ranges.map(([low, high], a) => (high - low) / pixels[a]));
  return ranges.map(([low, high], a) => [
    (low + high - unit * pixels[a]) / 2,
    (low + high + unit * pixels[a]) / 2,
  ]);
}
