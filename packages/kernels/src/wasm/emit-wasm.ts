/** Translates a schedule into WebAssembly with 128-bit vectors, one small function for each pass. */
import {
  addressOf,
  BYTES,
  lineIndex,
  margin,
  pieceLength,
  RECORD,
  WORDS_PER_ARRAY,
} from '../addressing.js';
import { LINE, SCRATCH } from '../kernel.js';
import {
  GUESS,
  isTemporary,
  type Element,
  type Instruction,
  type Operation,
  type Schedule,
  type ScheduledPass,
} from '../schedule.js';
import {
  callFunction,
  encodeModule,
  f64,
  FunctionBuilder,
  get,
  I32,
  i32,
  repeat,
  SELECT,
  set,
  V128,
  v128,
  when,
  type Bytes,
  type WasmFunction,
} from './binary.js';
import { emitTablePass } from './emit-table.js';

export const WASM_LANES = 2;
const VECTOR_BYTES = WASM_LANES * BYTES;

const DIRECT = ['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt', 'min', 'max'] as const;
const isDirect = (name: Operation): name is (typeof DIRECT)[number] =>
  DIRECT.includes(name as never);
const isImported = (name: Operation): boolean =>
  !isDirect(name) && !['fma', 'fnma', 'less', 'guess', 'residue'].includes(name);

/** A pass takes these, and then a pointer into each array. */
const [CALL, SCRATCH_AT, UNIFORMS, COUNT, FIRST_I] = [0, 1, 2, 3, 4];
const FIRST_ARRAY = FIRST_I + 3;

const word = (index: number): Bytes => [get(CALL), f64.load(index * BYTES)];
const integerWord = (index: number): Bytes => [word(index), i32.fromF64];
const arrayWord = (array: number, at: number): Bytes =>
  integerWord(RECORD.arrays + WORDS_PER_ARRAY * array + at);

/** With no fused multiply-add, the factors are split into halves whose products are exact. */
function residue(a: Bytes, b: Bytes, product: Bytes): Bytes {
  const [[p, restOfA], [q, restOfB]] = [a, b].map((whole) => {
    const scaled = [whole, v128.constant(2 ** 27 + 1, 2 ** 27 + 1), v128.mul];
    const upper = [scaled, scaled, whole, v128.sub, v128.sub];
    return [upper, [whole, upper, v128.sub]];
  });
  const plus = (x: Bytes, y: Bytes): Bytes => [x, y, v128.mul, v128.add];
  return [
    p,
    q,
    v128.mul,
    product,
    v128.sub,
    plus(p, restOfB),
    plus(restOfA, q),
    plus(restOfA, restOfB),
  ];
}

function operation(name: Operation, args: Bytes[], imports: readonly string[]): Bytes {
  const [a, b, c, d] = args;
  if (isDirect(name)) return [args, v128[name]];
  if (name === 'fma') return [c, a, b, v128.mul, v128.add];
  if (name === 'fnma') return [c, a, b, v128.mul, v128.sub];
  if (name === 'less') return [c, d, a, b, v128.less, v128.select];
  if (name === 'residue') return residue(a, b, c);
  if (name === 'guess') {
    const shifted = GUESS.shifts.map((n) => [
      a,
      i32.constant(n),
      v128.shiftRight,
      v128.subtractIntegers,
    ]);
    return [v128.bits(GUESS.bits), shifted];
  }
  const inLane = (lane: number): Bytes => [
    args.map((arg) => [arg, v128.lane(lane)]),
    callFunction(imports.indexOf(name)),
  ];
  return [inLane(0), v128.splat, inLane(1), v128.withLane(1)];
}

function emitPass(
  pass: ScheduledPass,
  schedule: Schedule,
  imports: readonly string[],
): WasmFunction {
  const { strided } = schedule.kernel;
  const builder = new FunctionBuilder(Array(FIRST_ARRAY + schedule.arrays.length).fill(I32));
  if (pass.access) {
    const array = schedule.arrays.indexOf(pass.access.table);
    return emitTablePass(pass.access, schedule.scratchSlots, builder, {
      scratch: get(SCRATCH_AT),
      count: get(COUNT),
      table: get(FIRST_ARRAY + array),
      bytes: word(RECORD.arrays + WORDS_PER_ARRAY * array + 1),
    });
  }
  const extra = pass.widened ? margin(WASM_LANES) : 0;
  const [i, lines, failed, total] = [I32, I32, I32, V128].map((type) => builder.local(type));
  const values = pass.instructions.map(() => builder.local(V128));
  const value = (at: number): Bytes => get(values[at]);

  // Offsets in instructions cannot be negative, so each pointer stands at its lowest entry.
  const pointers = new Map<
    string,
    { local: number; lowest: number; array: number; steps: readonly number[] }
  >();
  const elements = [...pass.instructions, ...pass.stores].flatMap((step) =>
    'element' in step && !isTemporary(step.element) ? [step.element] : [],
  );
  for (const { array, steps, offset } of elements.map((each) => addressOf(each, schedule))) {
    const key = [array, steps].join();
    const pointer = pointers.get(key) ?? {
      local: builder.local(I32),
      lowest: offset,
      array,
      steps,
    };
    pointers.set(key, { ...pointer, lowest: Math.min(pointer.lowest, offset) });
  }
  const access = (element: Element): [pointer: Bytes, offset: number] => {
    if (element.name === SCRATCH) return [get(SCRATCH_AT), element.index[0] * VECTOR_BYTES];
    if (element.name === LINE)
      return [get(lines), lineIndex(element.index, schedule, WASM_LANES) * BYTES];
    const { array, steps, offset } = addressOf(element, schedule);
    const { local, lowest } = pointers.get([array, steps].join()) ?? { local: 0, lowest: 0 };
    return [get(local), offset - lowest];
  };
  const write = (element: Element, at: number, store: (offset: number) => Bytes): Bytes => {
    const [pointer, offset] = access(element);
    return [pointer, value(at), store(offset)];
  };

  const translate = (step: Instruction, at: number): Bytes => {
    switch (step.op) {
      case 'load': {
        const [pointer, offset] = access(step.element);
        return [pointer, (strided ? v128.loadOne : v128.load)(offset), set(values[at])];
      }
      case 'uniform':
        return [get(UNIFORMS), v128.load(step.slot * VECTOR_BYTES), set(values[at])];
      case 'position': {
        const along = [get(i), i32.add, i32.constant(extra), i32.sub];
        const index = [get(FIRST_I + step.axis), step.axis === 0 ? along : []];
        const first = [index, f64.fromI32, word(RECORD.origin + step.axis), f64.add, v128.splat];
        return [first, step.axis === 0 ? [v128.constant(0, 1), v128.add] : [], set(values[at])];
      }
      case 'compute':
        return [operation(step.name, step.args.map(value), imports), set(values[at])];
      case 'keep':
        return write(step.element, step.value, v128.store);
    }
  };
  const finish = (lanes: number[], store: (offset: number) => Bytes): Bytes => [
    pass.stores.map(({ element, value: at }) => write(element, at, store)),
    (pass.watched ? lanes : []).map((lane) => [
      [get(total), get(total), v128.sub, v128.lane(lane), f64.constant(0), f64.differs],
      [get(failed), i32.or, set(failed)],
    ]),
  ];
  const advance = (local: number, step: Bytes): Bytes => [get(local), step, i32.add, set(local)];
  const hasTwoLeft = [get(i), i32.constant(1), i32.add, get(COUNT), i32.less];
  const last = finish([0], v128.storeOne);
  return builder.finish([
    [get(SCRATCH_AT), i32.constant(linesStart(schedule) - extra * BYTES), i32.add, set(lines)],
    [...pointers.values()].map(({ local, lowest, array, steps }) => [
      [get(FIRST_ARRAY + array), i32.constant(lowest - extra * BYTES), i32.add],
      steps.map((count, at) =>
        count ? [arrayWord(array, 1 + at), i32.constant(count), i32.mul, i32.add] : [],
      ),
      set(local),
    ]),
    repeat(i, [get(COUNT), i32.constant(2 * extra), i32.add], strided ? 1 : WASM_LANES, [
      pass.instructions.map(translate),
      pass.watched
        ? [pass.stores.map((store, n) => [value(store.value), n ? v128.add : []]), set(total)]
        : [],
      strided || pass.stores.length === 0
        ? last
        : when(hasTwoLeft, finish([0, 1], v128.store), last),
      advance(lines, i32.constant(VECTOR_BYTES)),
      advance(SCRATCH_AT, i32.constant(schedule.scratchSlots * VECTOR_BYTES)),
      [...pointers.values()].map(({ local, array }) =>
        advance(local, strided ? arrayWord(array, 2) : i32.constant(VECTOR_BYTES)),
      ),
    ]),
    get(failed),
  ]);
}

function emitLoops(schedule: Schedule, firstPass: number): WasmFunction {
  const builder = new FunctionBuilder([I32, I32]);
  const local = (): number => builder.local(I32);
  const [uniforms, count, failed, ...position] = Array.from({ length: 6 }, local);
  const pointers = schedule.arrays.map(local);
  const size = (axis: number): Bytes => integerWord(RECORD.size + axis);
  const piece = pieceLength(schedule, WASM_LANES);
  const left = [size(0), get(position[0]), i32.sub];
  const passArguments = [CALL, SCRATCH_AT, uniforms, count, ...position, ...pointers].map(get);
  const runPiece = [
    [left, i32.constant(piece), left, i32.constant(piece), i32.less, SELECT, set(count)],
    pointers.map((pointer, array) => [
      arrayWord(array, 0),
      position.map((index, axis) => [arrayWord(array, 2 + axis), get(index), i32.mul, i32.add]),
      set(pointer),
    ]),
    schedule.passes.map(({ guard }, at) => {
      const run = [passArguments, callFunction(firstPass + at), get(failed), i32.or, set(failed)];
      if (guard === undefined) return run;
      return when(
        [get(uniforms), f64.load(guard * VECTOR_BYTES), f64.constant(0), f64.differs],
        run,
      );
    }),
  ];
  return builder.finish([
    [integerWord(RECORD.uniforms), set(uniforms)],
    repeat(
      position[2],
      size(2),
      1,
      repeat(position[1], size(1), 1, repeat(position[0], size(0), piece, runPiece)),
    ),
    get(failed),
  ]);
}

/** A thread's scratch memory holds the `scratch` values, and then the `line` values. */
const linesStart = (schedule: Schedule): number =>
  pieceLength(schedule, WASM_LANES) *
  schedule.scratchSlots *
  (schedule.kernel.strided ? VECTOR_BYTES : BYTES);

export const scratchBytes = (schedule: Schedule): number =>
  linesStart(schedule) + lineIndex([schedule.lineSlots, 0], schedule, WASM_LANES) * BYTES;

/** A module that exports `kernel(call, scratch)`. */
export function emitWasm(schedule: Schedule): Uint8Array<ArrayBuffer> {
  const arities = new Map<string, number>();
  for (const step of schedule.passes.flatMap(({ instructions }) => instructions)) {
    if (step.op === 'compute' && isImported(step.name)) arities.set(step.name, step.args.length);
  }
  const passes = schedule.passes.map((pass) => emitPass(pass, schedule, [...arities.keys()]));
  return encodeModule([...arities], [...passes, emitLoops(schedule, arities.size)]);
}
