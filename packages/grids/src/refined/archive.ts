/** The state of each box as one saved array, which passes through the first process a few rows at a time. */
import type { LongArray, Parcel } from '@lapse/core';
import { sizeOf } from '../blocks/box.js';
import type { Crew } from '../split/crew.js';
import type { Level, Piece } from './level.js';

/** About this many values are restored at a time. */
const STRETCH = 2 ** 18;

/** Some rows of a box's array, in which x runs fastest and the component slowest. */
interface Rows {
  readonly level: number;
  readonly parent: number;
  readonly from: number;
  readonly to: number;
}

/** Its number among the wanted rows, and its place on the grid. */
type Row = readonly [number: number, component: number, j: number, k: number];

export class Archive {
  private readonly request: (rows: Rows) => void;

  constructor(
    private readonly levels: readonly Level[],
    private readonly crew: Crew,
    private readonly components: number,
  ) {
    this.request = crew.offer((rows: Rows) => this.move(rows, 'save'));
  }

  /** One for each box of each level. They are valid until the state changes. */
  arrays(): LongArray[] {
    return this.boxes().map(({ level, parent, width, rows }) => ({
      length: width * rows,
      subarray: (start, end) => {
        const [from, to] = [Math.floor(start / width), Math.min(rows, Math.ceil(end / width))];
        const dense = new Float64Array((to - from) * width);
        this.request({ level, parent, from, to });
        this.move({ level, parent, from, to }, 'save', dense);
        return dense.subarray(start - from * width, end - from * width);
      },
    }));
  }

  /** All processes call this; only the first has the arrays. */
  restore(arrays: readonly (LongArray | undefined)[]): void {
    this.boxes().forEach(({ level, parent, width, rows }, at) => {
      const count = Math.ceil(STRETCH / width);
      for (let from = 0; from < rows; from += count) {
        const to = Math.min(rows, from + count);
        const dense =
          this.crew.rank === 0 ? arrays[at]?.subarray(from * width, to * width) : undefined;
        this.move({ level, parent, from, to }, 'restore', dense);
      }
    });
    for (const level of this.levels) level.fillOwnGhosts(0);
  }

  private boxes(): { level: number; parent: number; width: number; rows: number }[] {
    return this.levels.flatMap(({ evolved }, level) =>
      evolved.map((box, parent) => {
        const [width, ny, nz] = sizeOf(box);
        return { level, parent, width, rows: ny * nz * this.components };
      }),
    );
  }

  private rowsIn({ level, parent, from, to }: Rows, { evolved: own }: Piece): Row[] {
    const whole = this.levels[level].evolved[parent];
    const [[, ny, nz], [, j0, k0]] = [sizeOf(whole), whole.lower];
    const rows: Row[] = [];
    for (let plane = Math.floor(from / ny); plane * ny < to; plane++) {
      const [k, first] = [k0 + (plane % nz), plane * ny - j0];
      if (k < own.lower[2] || k >= own.upper[2]) continue;
      const end = Math.min(own.upper[1], to - first);
      for (let j = Math.max(own.lower[1], from - first); j < end; j++)
        rows.push([first + j - from, Math.floor(plane / nz), j, k]);
    }
    return rows;
  }

  /** Moves rows between the patches and `dense`, which the first process alone has. */
  private move(wanted: Rows, way: 'save' | 'restore', dense?: Float64Array): void {
    const { pieces, patches, evolved } = this.levels[wanted.level];
    const [width] = sizeOf(evolved[wanted.parent]);
    const rowOf = (values: Float64Array, start: number): Float64Array =>
      values.subarray(start, start + width);
    const isWanted = ({ parent }: Piece): boolean => parent === wanted.parent;
    const own = patches.filter(isWanted).map((patch) => {
      const { block, registers, evolved } = patch;
      const rows = this.rowsIn(wanted, patch);
      const lines = rows.map(([, component, j, k]) =>
        rowOf(registers[0].values, block.indexOf(component, evolved.lower[0], j, k)),
      );
      return { rank: 0, rows, lines };
    });
    const isSaving = way === 'save';
    if (!dense) return this.ship(own, width, isSaving);

    for (const { rows, lines } of own) {
      rows.forEach(([number], at) => {
        if (isSaving) dense.set(lines[at], number * width);
        else lines[at].set(rowOf(dense, number * width));
      });
    }
    const others = pieces
      .filter((piece) => isWanted(piece) && piece.rank > 0)
      .map((piece) => ({
        rank: piece.rank,
        lines: this.rowsIn(wanted, piece).map(([number]) => rowOf(dense, number * width)),
      }));
    this.ship(others, width, !isSaving);
  }

  private ship(
    groups: readonly { rank: number; lines: Float64Array[] }[],
    width: number,
    isSending: boolean,
  ): void {
    const loads = groups
      .filter(({ lines }) => lines.length > 0)
      .map(({ rank, lines }) => ({ rank, lines, values: new Float64Array(lines.length * width) }));
    const none: Parcel[] = [];
    for (const { lines, values } of isSending ? loads : [])
      lines.forEach((line, at) => values.set(line, at * width));
    this.crew.post(isSending ? loads : none, isSending ? none : loads).wait();
    for (const { lines, values } of isSending ? [] : loads)
      lines.forEach((line, at) => line.set(values.subarray(at * width, (at + 1) * width)));
  }
}
