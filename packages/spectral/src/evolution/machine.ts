/** An engine, seen through one precision. */
import {
  entry,
  lowPart,
  type Call,
  type Engine,
  type Kernel,
  type Routine,
  type Storage,
  type Strides,
  type Triple,
} from '@lapse/kernels';
import type { Arithmetic, DoubleDouble } from '@lapse/numerics';

export type Precision = NonNullable<Kernel['precision']>;

/** The high parts of an array and, in double-double, the low parts. */
export type Buffer = readonly Storage[];

export type View = readonly [buffer: Buffer, start: number, strides: Strides];

export const read = ([high, low]: Buffer, at: number): DoubleDouble => ({
  high: high.values[at],
  low: low?.values[at] ?? 0,
});

export function write([high, low]: Buffer, at: number, value: DoubleDouble): void {
  high.values[at] = value.high;
  if (low) low.values[at] = value.low;
}

export class Machine {
  private readonly routines = new Map<string, Routine>();
  private zeros?: Buffer;

  constructor(
    readonly engine: Engine,
    readonly precision: Precision,
    /** Matrices and coefficients are worked out in double-double for either precision. */
    readonly numbers: Arithmetic<DoubleDouble>,
  ) {}

  allocate(length: number): Buffer {
    const parts = this.precision === 'double' ? 1 : 2;
    return Array.from({ length: parts }, () => this.engine.allocate(length));
  }

  /** A routine without scalars, made once for each name. */
  shared(name: string, passes: Kernel['passes']): Routine {
    const routine =
      this.routines.get(name) ?? this.engine.routine({ name, passes, precision: this.precision });
    this.routines.set(name, routine);
    return routine;
  }

  call(routine: Routine, size: Triple, views: Readonly<Record<string, View>>): Call {
    const arrays = Object.entries(views).flatMap(([name, [buffer, start, strides]]) =>
      buffer.map((storage, part) => [part ? lowPart(name) : name, { storage, start, strides }]),
    );
    return { routine, size, arrays: Object.fromEntries(arrays) };
  }

  copy(size: Triple, from: View, to: View): Call {
    const routine = this.shared('copy', [{ assignments: [[entry('to', 0), entry('from', 0)]] }]);
    return this.call(routine, size, { from, to });
  }

  clear(length: number, to: Buffer, start: number): Call {
    if (!this.zeros || this.zeros[0].values.length < length) this.zeros = this.allocate(length);
    return this.copy([length, 1, 1], [this.zeros, 0, [0, 1, 0, 0]], [to, start, [0, 1, 0, 0]]);
  }
}
