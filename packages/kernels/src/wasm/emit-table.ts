/** A pass that reads or changes rows of a table, as WebAssembly. */
import { BYTES } from '../addressing.js';
import { rowWidth, type TableAccess } from '../tables.js';
import {
  f64,
  get,
  I32,
  i32,
  repeat,
  set,
  V128,
  v128,
  when,
  type Bytes,
  type FunctionBuilder,
  type WasmFunction,
} from './binary.js';

const VECTOR_BYTES = 2 * BYTES;
const [AND, SHIFT_RIGHT, AT_MOST, AT_LEAST] = [0x71, 0x76, 0x65, 0x66];

/** Code that gives the arguments of the pass; `bytes` is the table's length, as a double. */
export type TableArguments = Readonly<Record<'scratch' | 'count' | 'table' | 'bytes', Bytes>>;

export function emitTablePass(
  { kind, rows, values }: TableAccess<number>,
  scratchSlots: number,
  builder: FunctionBuilder,
  { scratch, count, table, bytes }: TableArguments,
): WasmFunction {
  const [i, point, failed, pair] = [I32, I32, I32, V128].map((type) => builder.local(type));
  const pointers = rows.map(() => builder.local(I32));
  const weights = rows.map(() => builder.local(V128));
  const scalar = (slot: number): Bytes => [get(point), f64.load(slot * VECTOR_BYTES)];
  const inBytes = (slot: number): Bytes => [scalar(slot), f64.constant(BYTES), f64.mul];
  const rowBytes = f64.constant(rowWidth(values.length) * BYTES);
  const isInside = rows.map(({ start }, n) => [
    [scalar(start), f64.constant(0), AT_LEAST],
    [inBytes(start), rowBytes, f64.add, bytes, AT_MOST, AND, n > 0 ? AND : []],
  ]);

  const pairs = Array.from({ length: Math.ceil(values.length / 2) }, (_, at): Bytes => {
    const own = values.slice(2 * at, 2 * at + 2);
    const entry = (n: number): Bytes => [get(pointers[n]), v128.load(at * VECTOR_BYTES)];
    if (kind === 'read') {
      return [
        rows.map((_, n) => [get(weights[n]), entry(n), v128.mul, n > 0 ? v128.add : []]),
        set(pair),
        own.map((slot, lane) => [
          [get(point), get(pair), v128.lane(lane), f64.store(slot * VECTOR_BYTES)],
        ]),
      ];
    }
    const [first, second = f64.constant(0)] = own.map(scalar);
    return [
      [first, v128.splat, second, v128.withLane(1), set(pair)],
      rows.map((_, n) => [
        [get(pointers[n]), get(weights[n]), get(pair), v128.mul],
        [kind === 'add' ? [entry(n), v128.add] : [], v128.store(at * VECTOR_BYTES)],
      ]),
    ];
  });

  return builder.finish([
    repeat(i, count, 1, [
      [scratch, get(i), i32.constant(1), SHIFT_RIGHT],
      [i32.constant(scratchSlots * VECTOR_BYTES), i32.mul, i32.add],
      [get(i), i32.constant(1), AND, i32.constant(BYTES), i32.mul, i32.add, set(point)],
      when(
        isInside,
        [
          rows.map(({ start, weight }, n) => [
            [table, inBytes(start), i32.fromF64, i32.add, set(pointers[n])],
            [scalar(weight), v128.splat, set(weights[n])],
          ]),
          pairs,
        ],
        [i32.constant(1), set(failed)],
      ),
    ]),
    get(failed),
  ]);
}
