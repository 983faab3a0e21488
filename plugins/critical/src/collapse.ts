import { blaming, component, InputError, z, type Observer, type Results } from '@lapse/core';
import { sphericalQuantity } from './spherical.js';
import { vertex, type Sample } from './vertex.js';

/** Steps between looks at the grid, while collapse is not imminent. */
const STRIDE = 16;

const options = z.object({
  threshold: z
    .number()
    .positive()
    .default(1)
    .describe('the value of 2m/R that counts as collapse; light cones never reach 1'),
  dispersal: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.05)
    .describe('the field has dispersed when 2m/R has fallen to this fraction of its peak'),
  settle: z
    .number()
    .positive()
    .optional()
    .describe(
      'with excision: go on until the mass out to "outside" exceeds that of the horizon by only this fraction, and report the latter',
    ),
  label: z
    .string()
    .optional()
    .describe('a quantity to report as label_outside when the field collapses'),
  outside: z
    .number()
    .min(1)
    .default(3)
    .describe('where to read that mass and that quantity, in areal radii of the black hole'),
});

export const collapse = component({
  kind: 'analysis',
  name: 'collapse',
  description:
    'Ends a spherical run once it has an outcome, "collapse" or "dispersal", and gives the mass at collapse',
  options,
  create: ({ threshold, dispersal, settle, label, outside }, { label: name }) => ({
    every: 0,
    attach(evolution): Observer {
      const { system, domain } = evolution;
      const quantities = [
        sphericalQuantity(system, 'compactness'),
        sphericalQuantity(system, 'arealRadius'),
      ];
      if (label) quantities.push(blaming(['analysis', name, 'label'], () => system.scalar(label)));
      const sample = domain.sampler(quantities);
      let [peak, latest] = [0, 0];
      let results: Results = { outcome: null, mass: null };

      /** Rows of the quantities by radius; where levels overlap, the finest. */
      const profile = (): number[][] => {
        let [rows, covered]: [number[][], number] = [[], -Infinity];
        for (const { coordinates, values } of sample(evolution.time).toSorted(
          (a, b) => b.level - a.level,
        )) {
          const [places] = coordinates;
          if (values[0].length > places.length)
            throw new InputError('this analysis needs a one-dimensional grid');
          rows = [
            ...rows,
            ...[...places.keys()]
              .filter((at) => places[at] > covered)
              .map((at) => values.map((each) => each[at])),
          ];
          covered = Math.max(covered, places[places.length - 1]);
        }
        return rows;
      };

      /** That of the outermost horizon, once little is left to fall through it. */
      const finalMass = (rows: number[][], fraction: number): number | undefined => {
        const last = rows.findLastIndex(([value]) => value >= threshold);
        if (last === rows.length - 1) return undefined;
        const [[inside, inner], [beyond, outer]] = rows.slice(last, last + 2);
        const radius = inner + ((outer - inner) * (inside - threshold)) / (inside - beyond);
        const mass = (threshold * radius) / 2;
        const [compactness, far] =
          rows.slice(last).find((row) => row[1] >= outside * radius) ?? rows[rows.length - 1];
        return (compactness * far) / 2 < (1 + fraction) * mass ? mass : undefined;
      };

      const decide = (): Results | undefined => {
        const rows = profile();
        const at = rows.reduce((best, [value], index) => (value > rows[best][0] ? index : best), 0);
        [latest] = rows[at];
        peak = Math.max(peak, latest);
        if (latest <= dispersal * peak && peak < threshold)
          return { outcome: 'dispersal', mass: null };
        if (latest < threshold) return undefined;
        const final = settle && finalMass(rows, settle);
        if (settle && !final) return undefined;
        const around = rows
          .slice(Math.max(0, at - 1), at + 2)
          .map(([value, radius]): Sample => [radius, value]);
        const [radius, compactness] = around.length === 3 ? vertex(around) : [rows[at][1], latest];
        const beyond = rows.find((row) => row[1] >= outside * radius) ?? rows[rows.length - 1];
        return {
          outcome: 'collapse',
          mass: final || (radius * compactness) / 2,
          ...(label && { label_outside: beyond[2] }),
        };
      };

      return {
        measure(): Results {
          const isImminent = !settle && latest >= 0.75 * threshold;
          if (evolution.steps % STRIDE > 0 && !isImminent) return {};
          const decided = decide();
          if (decided) {
            results = decided;
            evolution.end(`the outcome is ${decided.outcome}`);
          }
          return { compactness: latest };
        },
        finish: () => results,
        save: () => [peak, latest],
        restore: (state) => void ([peak, latest] = state as number[]),
      };
    },
  }),
});
