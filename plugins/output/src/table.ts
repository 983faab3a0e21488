/** Time series as rows and columns. */
import type { Value } from '@lapse/core';

export type Cell = Exclude<Value, readonly Value[]>;

export const cellsOf = (value: Value): Cell[] =>
  Array.isArray(value) ? value.flatMap(cellsOf) : [value as Cell];

export const widthOf = (values: readonly Value[]): number =>
  values.reduce<number>((most, value) => Math.max(most, cellsOf(value).length), 1);

/** Something absent, and text, are NaN. */
export const numberOf = (cell: Cell | undefined): number =>
  typeof cell === 'number' || typeof cell === 'boolean' ? Number(cell) : NaN;

/** The shortest text that reads back as the same number, with NumPy's words for the others. */
export const numberText = (value: number): string =>
  String(value).replace('NaN', 'nan').replace('Infinity', 'inf');

export function cellText(cell: Cell | undefined): string {
  if (typeof cell !== 'string') return numberText(numberOf(cell));
  // No separator can start a new cell, and the apostrophe keeps spreadsheets from seeing a formula.
  const plain = cell.replace(/[\s",;#]/g, '_');
  return /^[\p{L}\p{N}]/u.test(plain) ? plain : `'${plain}`;
}
