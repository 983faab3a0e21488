/** The layout of a run file: which sections choose which kind of component. */
import { z, type KeyPath, type Kind } from '@lapse/core';

/** The newest version of the run-file format that this release reads. */
export const RUN_FILE_VERSION = 1;

const section = z.record(z.string(), z.unknown());
const named = z.record(z.string(), section);
const param = z.union([z.number(), z.string(), z.boolean(), z.array(z.number())]);

export const layout = z.object({
  format_version: z
    .int()
    .min(1)
    .max(RUN_FILE_VERSION)
    .default(1)
    .describe('of the run-file format'),
  description: z.string().optional().describe('one line on what this run is'),
  long: z.boolean().default(false).describe('an example that only "lapse verify --full" runs'),
  plugins: z
    .array(z.string().min(1))
    .default([])
    .describe('further plugins: package names, or paths from the folder of this file'),
  params: z.record(z.string(), param).default({}).describe('the knobs of this problem'),
  derived: z
    .record(z.string(), z.union([z.number(), z.string()]))
    .default({})
    .describe('names for formulas in the params'),
  task: section.optional(),
  grid: section.optional(),
  formulation: section.optional(),
  gauge: z.object({ lapse: section.optional(), shift: section.optional() }).default({}),
  matter: z.array(section).default([]),
  initial_data: section.optional(),
  initial_fields: z
    .record(z.string(), z.union([z.number(), z.string()]))
    .default({})
    .describe('formulas for evolved components, on top of the initial data'),
  reconstruction: section.optional(),
  boundary: section.optional(),
  time: section.default({}),
  analysis: named.default({}),
  output: named.default({}),
  expect: named.default({}),
});

export type Layout = z.output<typeof layout>;

const SECTIONS: [pattern: RegExp, kind: Kind][] = [
  [/^task$/, 'task'],
  [/^grid$/, 'grid'],
  [/^formulation$/, 'formulation'],
  [/^gauge\.lapse$/, 'lapse'],
  [/^gauge\.shift$/, 'shift'],
  [/^matter\.\d+$/, 'matter'],
  [/^initial_data$/, 'initial_data'],
  [/^boundary(\.faces\.[^.]+)?$/, 'boundary'],
  [/^reconstruction$/, 'reconstruction'],
  [/^time$/, 'integrator'],
  [/^analysis\.[^.]+$/, 'analysis'],
  [/^output\.[^.]+$/, 'output'],
];

export const KINDS: readonly Kind[] = SECTIONS.map(([, kind]) => kind);

/** The kind of component that the section at a path chooses. */
export const kindAt = (path: KeyPath): Kind | undefined =>
  SECTIONS.find(([pattern]) => pattern.test(path.join('.')))?.[1];

/** The component that a section chooses if it has no `use`. */
export function defaultUse(kind: Kind, path: KeyPath): string | undefined {
  if (kind === 'analysis' || kind === 'output') return String(path.at(-1));
  return { task: 'evolve', integrator: 'rk4' }[kind as string];
}
