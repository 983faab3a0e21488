/** Translates a schedule into C. No text from the user reaches the code: names become numbers. */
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
import type { Element, Instruction, Operation, Schedule, ScheduledPass } from '../schedule.js';
import { emitTablePass, TABLE_PRELUDE } from './emit-table.js';
import { prelude } from './prelude.js';

/** A pass with no more uniforms than this keeps them in registers. */
const HOISTED_UNIFORMS = 8;

function operation(name: Operation, [a, b, c, ...more]: string[]): string {
  const symbol = { add: '+', sub: '-', mul: '*', div: '/' }[name as string];
  if (symbol) return `${a} ${symbol} ${b}`;
  if (name === 'neg') return `-${a}`;
  return `v_${name}(${[a, b, c, ...more].filter(Boolean).join(', ')})`;
}

function emitPass(pass: ScheduledPass, number: number, schedule: Schedule, lanes: number): string {
  if (pass.access) return emitTablePass(pass.access, number, schedule);
  const pointers = new Map<string, string>();
  const setUp: string[] = [];
  const place = (element: Element): string => {
    const { array, steps, offset } = addressOf(element, schedule);
    const terms = steps.map((count, at) =>
      count ? ` + ${count} * row->stride[${array}][${at}]` : '',
    );
    const start = `row->at[${array}]${terms.join('')}`;
    if (!pointers.has(start)) {
      pointers.set(start, `p${pointers.size}`);
      setUp.push(`char *${pointers.get(start)} = ${start};`);
    }
    const advance = schedule.kernel.strided ? `row->stride[${array}][1]` : BYTES;
    return `${pointers.get(start)} + i * ${advance} + ${offset}`;
  };
  const width = schedule.kernel.strided ? 1 : lanes;
  const extra = pass.widened ? margin(width) : 0;
  const access = (element: Element): string => {
    if (element.name === SCRATCH) return `s[${element.index[0]}]`;
    if (element.name === LINE)
      return `*(V *)(lines + i + ${lineIndex(element.index, schedule, width)})`;
    return `*(V *)(${place(element)})`;
  };

  const statement = (step: Instruction, at: number): string => {
    switch (step.op) {
      case 'load':
        return `V v${at} = ${access(step.element)};`;
      case 'uniform':
        return `V v${at} = *(const V *)(u + ${step.slot * lanes});`;
      case 'position':
        return `V v${at} = ${step.axis === 0 ? 'lane_numbers() + (double)i' : '(V){0}'} + row->position[${step.axis}];`;
      case 'compute':
        return `V v${at} = ${operation(
          step.name,
          step.args.map((arg) => `v${arg}`),
        )};`;
      case 'keep':
        return `${access(step.element)} = v${step.value};`;
    }
  };
  const hoists = pass.instructions.filter(({ op }) => op === 'uniform').length <= HOISTED_UNIFORMS;
  const body: string[] = [];
  pass.instructions.forEach((step, at) => {
    const text = statement(step, at);
    (hoists && step.op === 'uniform' ? setUp : body).push(text);
    // Spread out, prefetches overlap with the arithmetic and never queue up.
    const due = [at, at + 1].map((n) =>
      Math.floor((n * pass.prefetch.length) / pass.instructions.length),
    );
    for (const element of pass.prefetch.slice(...due))
      body.push(`__builtin_prefetch(${place(element)}, 0, 2);`);
  });
  if (pass.watched) {
    body.push(
      `V total = ${pass.stores.map(({ value }) => `v${value}`).join(' + ')};`,
      'failed |= (Mask)(total - total != 0) & (Mask)(lane_numbers() < (double)(n - i));',
    );
  }
  if (pass.stores.length > 0) {
    body.push(
      'if (__builtin_expect(i + LANES <= n, 1)) {',
      ...pass.stores.map(({ element, value }) => `  ${access(element)} = v${value};`),
      '} else {',
      ...pass.stores.map(
        ({ element, value }) => `  store_first(${place(element)}, v${value}, n - i);`,
      ),
      '}',
    );
  }
  return `static __attribute__((noinline)) int pass${number}(const Row *row, const double *u, V *s, double *lines, Int n) {
  Mask failed = {0};
  ${setUp.join('\n  ')}
  for (Int i = ${-extra}; i < n + ${extra}; i += LANES, s += ${schedule.scratchSlots}) {
    ${body.join('\n    ')}
  }
  return any_lane(failed);
}
`;
}

/** The source of `int kernel(const double *call)`, for vectors of `lanes` doubles. */
export function emitC(schedule: Schedule, lanes: number): string {
  const width = schedule.kernel.strided ? 1 : lanes;
  const piece = pieceLength(schedule, width);
  const arrays = schedule.arrays.length;
  const calls = schedule.passes.map(({ guard }, number) => {
    const condition = guard === undefined ? '' : `if (u[${guard * lanes}] != 0) `;
    return `${condition}failed |= pass${number}(&row, u, scratch, lines, n);`;
  });
  const hasTables = schedule.passes.some(({ access }) => access);
  return `${prelude(width)}${hasTables ? TABLE_PRELUDE : ''}
typedef struct { char *at[${arrays}]; Int stride[${arrays}][4]; double position[3]; } Row;

${schedule.passes.map((pass, number) => emitPass(pass, number, schedule, lanes)).join('\n')}
int kernel(const double *call) {
  const double *u = (const double *)(Int)call[${RECORD.uniforms}], *origin = call + ${RECORD.origin};
  const Int nx = call[${RECORD.size}], ny = call[${RECORD.size + 1}], nz = call[${RECORD.size + 2}];
  V scratch[${(piece / width) * schedule.scratchSlots}] __attribute__((aligned(64)));
  double lines[${lineIndex([schedule.lineSlots, 0], schedule, width)}] __attribute__((aligned(64)));
  char *first[${arrays}];
  Row row;
  int failed = 0;
  for (int a = 0; a < ${arrays}; a++) {
    const double *words = call + ${RECORD.arrays} + ${WORDS_PER_ARRAY} * a;
    first[a] = (char *)(Int)words[0];
    for (int d = 0; d < 4; d++) row.stride[a][d] = words[1 + d];
  }
  for (Int k = 0; k < nz; k++) for (Int j = 0; j < ny; j++) for (Int i = 0; i < nx; i += ${piece}) {
    const Int n = nx - i < ${piece} ? nx - i : ${piece};
    for (int a = 0; a < ${arrays}; a++) {
      row.at[a] = first[a] + i * row.stride[a][1] + j * row.stride[a][2] + k * row.stride[a][3];
    }
    row.position[0] = origin[0] + i, row.position[1] = origin[1] + j, row.position[2] = origin[2] + k;
    ${calls.join('\n    ')}
  }
  return failed;
}
`;
}
