// The convergence studies of docs/null-infinity.md, with second-order differences.
// After `npm run build`: node bench/dual-foliation.js STUDY [SLICES [UNTIL [POINTS...]]]
import { bondi, excise } from '@lapse/analysis';
import { excision } from '@lapse/boundaries';
import { run } from '@lapse/cli';
import { component } from '@lapse/core';
import {
  hyperboloidalHarmonic,
  hyperboloidalPerturbation,
  hyperboloidalScalar,
  trappedSphere,
} from '@lapse/dual-foliation';
import { interval } from '@lapse/grids';

const gaussians = (psi) =>
  hyperboloidalPerturbation({
    psi: `${psi} * exp(-r^2)`,
    light: '1e-3 * exp(-r^2)',
    delta: '1e-3 * exp(-r^2)',
  });

const STUDIES = {
  gauge: {
    formulation: { layer: 0.4 },
    initialData: hyperboloidalPerturbation({ lapse: '1e-3 * exp(-r^2 / 0.02)' }),
  },
  unsolved: { formulation: { compactification: 1.4 }, initialData: gaussians(1e-3) },
  undriven: {
    formulation: { driver: 0 },
    grid: { centring: 'cell' },
    initialData: gaussians(1e-3),
  },
  driven: { grid: { centring: 'cell' }, initialData: gaussians(1e-3) },
  solved: { initialData: hyperboloidalScalar({ psi: '1e-3 * exp(-r^2)' }) },
  static: {
    formulation: { mass: 1, scri: 8 },
    grid: { centre: false, lower: 1.5, upper: 8 },
    initialData: hyperboloidalPerturbation(),
  },
  collapse: {
    initialData: gaussians(0.5),
    analysis: {
      edge: excise({ where: '-expansion', speed: 'outgoingSpeed', fraction: 0.7, points: 4 }),
    },
  },
};

const [name, slices = 'height-function', until = 10, ...given] = process.argv.slice(2);
const study = STUDIES[name];
if (!study) throw new Error(`choose a study from ${Object.keys(STUDIES).join(', ')}`);
const { lower = 0, upper = 1 } = study.grid ?? {};
const [LOOKS, PLACES] = [10, 50];

/** Keeps every field at the same places and times, scri among them, and the largest values. */
const recorder = (snapshots) =>
  component({
    kind: 'analysis',
    name: 'recorder',
    description: 'Snapshots for a comparison of resolutions',
    create: () => ({
      every: until / LOOKS,
      attach(evolution) {
        const { system, domain } = evolution;
        const scalars = (names) => names.map((each) => system.scalar(each));
        const fields = domain.interpolator(scalars(system.fields.map((field) => field.name)));
        const reduce = domain.reducer(
          scalars(['sqrt(harmonicP**2 + harmonicM**2)', 'abs(driftHat - lightHat)']),
        );
        const places = Array.from({ length: PLACES }, (_, n) => [
          lower + ((upper - lower) * (n + 1)) / PLACES,
          0,
          0,
        ]);
        const measure = () => {
          const [constraints, ingoing] = reduce(evolution.time);
          snapshots.push({
            fields: study.analysis ? [] : fields(places, evolution.time),
            constraints: Math.sqrt(constraints.integralOfSquare),
            ingoing: ingoing.max,
          });
          return {};
        };
        return { measure };
      },
    }),
  })();

const brief = (values) => values.map((value) => value.toPrecision(3)).join(' ');
const distance = (a, b) => Math.hypot(...a.map((value, at) => value - b[at]));
const runs = [];
for (const points of given.length > 0 ? given.map(Number) : [200, 400, 800]) {
  const snapshots = [];
  const { centring = 'vertex', centre = true } = study.grid ?? {};
  const spacing = (upper - lower) / (points - (centring === 'cell' ? 0 : centre ? 0.5 : 1));
  // Half a spacing from scri, the sources are twice as stiff.
  const perLook = Math.ceil(until / LOOKS / ((centring === 'cell' ? 0.2 : 0.4) * spacing));
  const { results } = await run(
    {
      grid: interval({ points, order: 2, dissipation: 0.2, centring, centre, lower, upper }),
      formulation: hyperboloidalHarmonic({ slices, ...study.formulation }),
      initialData: study.initialData,
      boundary: excision({ points: 4 }),
      // With fixed steps, all runs meet at the same times.
      time: {
        until: +until,
        ...(study.analysis ? { courant: 0.4 } : { step: until / LOOKS / perLook }),
      },
      analysis: {
        recorder: recorder(snapshots),
        bondi: bondi({ every: until / 2000 }),
        horizon: trappedSphere({ every: until / 200 }),
        ...study.analysis,
      },
    },
    { threads: 1 },
  );
  runs.push({ spacing, snapshots });
  const drift = distance(snapshots.at(-1).fields.flat(), snapshots[0].fields.flat());
  console.log(`${points} points: ${JSON.stringify(results)}`);
  console.log(`  constraints: ${brief(snapshots.map(({ constraints }) => constraints))}`);
  console.log(`  largest χ (C₋ + 1): ${brief(snapshots.map(({ ingoing }) => ingoing))}`);
  console.log(`  change of all fields since the start: ${brief([drift])}`);
  if (runs.length < 3) continue;
  const [coarse, middle, fine] = runs.slice(-3);
  for (const [where, select] of [
    ['everywhere', ({ fields }) => fields.flat()],
    ['at scri', ({ fields }) => fields.at(-1)],
  ]) {
    const orders = Array.from({ length: LOOKS }, (_, look) => {
      const [a, b, c] = [coarse, middle, fine].map((each) => select(each.snapshots[look + 1]));
      return Math.log(distance(a, b) / distance(b, c)) / Math.log(coarse.spacing / middle.spacing);
    });
    console.log(`  order ${where}: ${brief(orders)}`);
  }
}
