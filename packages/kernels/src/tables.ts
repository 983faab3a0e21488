/**
 * Indirect addressing. A table is an array of rows, and each point chooses its own: so particles
 * read from a grid and add to it. The values of a row lie side by side, and are handled as vectors.
 */
import type { Expr } from '@lapse/tensor';
import type { ArrayView, Storage } from './engine.js';
import type { Pass } from './kernel.js';

/**
 * `read` sets each value to Σ weight × its entry of the row. `add` adds weight × value to that entry,
 * one point after another, and `write` replaces it. Every `Slot` is a `scratch` value.
 */
export interface TableAccess<Slot = Expr> {
  readonly kind: 'read' | 'add' | 'write';
  readonly table: string;
  /** `start` counts doubles. A point with a row outside the table is skipped, and the run is false. */
  readonly rows: readonly { readonly start: Slot; readonly weight: Slot }[];
  readonly values: readonly Slot[];
}

export const ROW_LANES = 4;

/** The doubles that a row of this many values takes. */
export const rowWidth = (values: number): number => ROW_LANES * Math.ceil(values / ROW_LANES);

export const tablePass = (access: TableAccess): Pass => ({ assignments: [], access });

/** A table is the same for all points. Its length, for the bounds check, stands as the first stride. */
export const tableView = (storage: Storage): ArrayView => ({
  storage,
  start: 0,
  strides: [storage.values.length, 0, 0, 0],
});

export function slotsOf({ kind, table, rows, values }: TableAccess): TableAccess<number> {
  const slotOf = (value: Expr): number => {
    if (value.op === 'element' && value.name === 'scratch') return value.index[0];
    throw new TypeError(`the table "${table}" can be used with scratch values only`);
  };
  return {
    kind,
    table,
    rows: rows.map(({ start, weight }) => ({ start: slotOf(start), weight: slotOf(weight) })),
    values: values.map(slotOf),
  };
}
