/** The parts of the WebAssembly binary format that kernels use. */

export type Bytes = number | readonly Bytes[];

export const flatten = (bytes: Bytes): number[] =>
  ([bytes] as number[][]).flat(Infinity) as number[];

export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...unsigned(Math.floor(value / 128))];
}

export function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) + 128, ...signed(value >> 7)];
}

const list = (items: readonly Bytes[]): Bytes => [unsigned(items.length), items];
const sized = (content: Bytes): Bytes => list(flatten(content));
const text = (name: string): Bytes => list([...new TextEncoder().encode(name)]);
const simd = (code: number): Bytes => [0xfd, unsigned(code)];

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

export const get = (local: number): Bytes => [0x20, unsigned(local)];
export const set = (local: number): Bytes => [0x21, unsigned(local)];
export const callFunction = (index: number): Bytes => [0x10, unsigned(index)];
export const SELECT = 0x1b;

export const when = (condition: Bytes, then: Bytes, otherwise: Bytes = []): Bytes => [
  [condition, 0x04, 0x40, then, 0x05, otherwise, 0x0b],
];

export const i32 = {
  constant: (value: number): Bytes => [0x41, signed(value)],
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  or: 0x72,
  less: 0x48,
  /** Wraps, so that it serves both addresses above 2 GiB and negative strides. */
  fromF64: [0xfc, 0x06, 0xa7],
};

export const f64 = {
  constant: (value: number): Bytes => [0x44, ...new Uint8Array(Float64Array.of(value).buffer)],
  load: (offset: number): Bytes => [0x2b, 3, unsigned(offset)],
  store: (offset: number): Bytes => [0x39, 3, unsigned(offset)],
  add: 0xa0,
  mul: 0xa2,
  differs: 0x62,
  fromI32: 0xb7,
};

export const v128 = {
  load: (offset: number): Bytes => [simd(0x00), 3, unsigned(offset)],
  loadOne: (offset: number): Bytes => [simd(0x0a), 3, unsigned(offset)],
  store: (offset: number): Bytes => [simd(0x0b), 3, unsigned(offset)],
  storeOne: (offset: number): Bytes => [simd(0x5b), 3, unsigned(offset), 0],
  constant: (a: number, b: number): Bytes => [
    simd(0x0c),
    ...new Uint8Array(Float64Array.of(a, b).buffer),
  ],
  bits: (value: bigint): Bytes => [
    simd(0x0c),
    ...new Uint8Array(BigUint64Array.of(value, value).buffer),
  ],
  shiftRight: simd(0xcd),
  subtractIntegers: simd(0xd1),
  splat: simd(0x14),
  lane: (lane: number): Bytes => [simd(0x21), lane],
  withLane: (lane: number): Bytes => [simd(0x22), lane],
  select: simd(0x52),
  less: simd(0x49),
  abs: simd(0xec),
  neg: simd(0xed),
  sqrt: simd(0xef),
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  div: simd(0xf3),
  min: simd(0xf4),
  max: simd(0xf5),
};

/** Runs `body` for counter = 0, step, … while it is below `limit`; at least once. */
export const repeat = (counter: number, limit: Bytes, step: number, body: Bytes): Bytes => [
  [i32.constant(0), set(counter), 0x03, 0x40, body],
  [get(counter), i32.constant(step), i32.add, set(counter)],
  [get(counter), limit, i32.less, 0x0d, 0, 0x0b],
];

/** A function being written: it returns an i32, and hands out its locals. */
export class FunctionBuilder {
  private readonly locals: number[] = [];

  constructor(readonly parameters: readonly number[]) {}

  local(type: number): number {
    return this.parameters.length + this.locals.push(type) - 1;
  }

  finish(body: Bytes): WasmFunction {
    const declarations = list(this.locals.map((type) => [1, type]));
    return { parameters: this.parameters, code: sized([declarations, body, 0x0b]) };
  }
}

export interface WasmFunction {
  readonly parameters: readonly number[];
  readonly code: Bytes;
}

export const PAGE_BYTES = 65536;
export const MOST_PAGES = 65536;

/** A module on shared memory that imports functions of doubles and exports its last function. */
export function encodeModule(
  imports: readonly (readonly [name: string, arity: number])[],
  functions: readonly WasmFunction[],
): Uint8Array<ArrayBuffer> {
  const types = [
    ...imports.map(([, arity]) => [0x60, list(Array(arity).fill(F64)), list([F64])]),
    ...functions.map(({ parameters }) => [0x60, list(parameters), list([I32])]),
  ];
  const memory = [text('env'), text('memory'), 0x02, 0x03, 1, unsigned(MOST_PAGES)];
  const imported = imports.map(([name], at) => [text('math'), text(name), 0x00, unsigned(at)]);
  const sections = [
    [1, sized(list(types))],
    [2, sized(list([memory, ...imported]))],
    [3, sized(list(functions.map((_, at) => unsigned(imports.length + at))))],
    [7, sized(list([[text('kernel'), 0x00, unsigned(types.length - 1)]]))],
    [10, sized(list(functions.map(({ code }) => code)))],
  ];
  return Uint8Array.from(flatten([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0, sections]));
}
