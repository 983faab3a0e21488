/** `[expect.NAME]`: what a result should be. Nothing that computes a result sees these. */
import { z, type Results, type Value, type Verdict } from '@lapse/core';

export const expectation = z
  .object({
    value: z
      .union([z.number(), z.array(z.union([z.number(), z.array(z.number())]))])
      .optional()
      .describe('a number or a list'),
    tolerance: z
      .number()
      .nonnegative()
      .optional()
      .describe('the largest difference from the value'),
    relative: z.number().nonnegative().optional().describe('the same, as a fraction of the value'),
    min: z.number().optional().describe('the least acceptable result'),
    max: z.number().optional().describe('the greatest acceptable result'),
    absent: z
      .literal(true)
      .optional()
      .describe('the result should be null, as when there is no horizon'),
    source: z.string().optional().describe('where the value comes from'),
  })
  .refine(
    ({ value, tolerance, relative, min, max, absent }) =>
      value === undefined
        ? (min ?? max ?? absent) !== undefined && (tolerance ?? relative) === undefined
        : (tolerance ?? relative) !== undefined,
    'give a value with a tolerance or a relative one, or min and max, or absent',
  );

export type Expectation = z.output<typeof expectation>;

export type Comparison = Verdict['expectations'][number];

const entriesOf = (value: unknown): unknown[] => [value].flat(3);

function isMet(
  { value, tolerance = 0, relative = 0, min = -Infinity, max = Infinity, absent }: Expectation,
  computed: Value | undefined,
): boolean {
  if (absent) return computed === null;
  const [found, wanted] = [entriesOf(computed), entriesOf(value) as number[]];
  if (value !== undefined && found.length !== wanted.length) return false;
  const isClose = (entry: number, at: number): boolean =>
    value === undefined ||
    Math.abs(entry - wanted[at]) <= tolerance + relative * Math.abs(wanted[at]);
  return (
    found.length > 0 &&
    found.every(
      (entry, at) =>
        typeof entry === 'number' && entry >= min && entry <= max && isClose(entry, at),
    )
  );
}

export function toleranceOf({ tolerance, relative, min, max }: Expectation): string {
  const parts = [
    tolerance !== undefined && `± ${tolerance}`,
    relative !== undefined && `± ${Number((100 * relative).toPrecision(12))}%`,
    min !== undefined && `≥ ${min}`,
    max !== undefined && `≤ ${max}`,
  ];
  return parts.filter(Boolean).join(' ');
}

/** Such as `0.376 ± 0.001`. */
function inWords(expected: Expectation): string {
  const { value, absent } = expected;
  const centre = value !== undefined && JSON.stringify(value).replaceAll(',', ', ');
  return [absent && 'none', centre, toleranceOf(expected)].filter(Boolean).join(' ');
}

export const compare = (
  expectations: Readonly<Record<string, Expectation>>,
  results: Results,
): Comparison[] =>
  Object.entries(expectations).map(([name, each]) => ({
    name,
    computed: Object.hasOwn(results, name) ? results[name] : 'not reported',
    expected: inWords(each),
    met: isMet(each, results[name]),
    source: each.source,
  }));
