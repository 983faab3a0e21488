/** A pass that reads or changes rows of a table, as C. */
import { BYTES } from '../addressing.js';
import type { Schedule } from '../schedule.js';
import { ROW_LANES, rowWidth, type TableAccess } from '../tables.js';

export function emitTablePass(
  { kind, table, rows, values }: TableAccess<number>,
  number: number,
  { arrays, scratchSlots }: Schedule,
): string {
  const [array, width] = [arrays.indexOf(table), rowWidth(values.length)];
  const slot = (at: number): string => `p[${at} * LANES]`;
  const groups = Array.from({ length: width / ROW_LANES }, (_, group) => {
    const own = values.slice(group * ROW_LANES, (group + 1) * ROW_LANES).map(slot);
    if (kind === 'read') {
      const total = rows.map((_, n) => `w${n} * r${n}[${group}]`).join(' + ');
      return `q = ${total}; ${own.map((value, lane) => `${value} = q[${lane}];`).join(' ')}`;
    }
    const changes = rows.map((_, n) => `r${n}[${group}] ${kind === 'add' ? '+=' : '='} w${n} * q;`);
    return `q = (Q){${own.join(', ')}}; ${changes.join(' ')}`;
  });
  return `static __attribute__((noinline)) int pass${number}(const Row *row, const double *u, V *s, double *lines, Int n) {
  typedef double Q __attribute__((vector_size(${BYTES * ROW_LANES}), aligned(8), may_alias));
  double *table = (double *)row->at[${array}];
  const double last = row->stride[${array}][0] / ${BYTES} - ${width};
  int failed = 0;
  for (unsigned long long i = 0; i < n; i++) {
    double *p = (double *)(s + i / LANES * ${scratchSlots}) + i % LANES;
    const double ${rows.map(({ start, weight }, n) => `a${n} = ${slot(start)}, w${n} = ${slot(weight)}`).join(', ')};
    if (!(${rows.map((_, n) => `a${n} >= 0 && a${n} <= last`).join(' && ')})) { failed = 1; continue; }
    Q q, ${rows.map((_, n) => `*r${n} = (Q *)(table + (Int)a${n})`).join(', ')};
    ${groups.join('\n    ')}
  }
  return failed;
}
`;
}
