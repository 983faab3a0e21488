import {
  blaming,
  component,
  InputError,
  z,
  type Evolution,
  type Expr,
  type Observer,
  type Results,
  type Setup,
} from '@lapse/core';
import { gaussLegendre, sphereQuadrature } from '@lapse/numerics';
import { ZERO } from '@lapse/tensor';

const options = z.object({
  mass: z
    .string()
    .default('bondiMass')
    .describe('a quantity whose mean over a cut of scri is the Bondi mass'),
  flux: z
    .string()
    .default('bondiFlux')
    .describe('one whose mean is the energy that leaves in unit coordinate time'),
  news: z
    .string()
    .optional()
    .describe('a real quantity whose mean is recorded; by default bondiNews, if it is exported'),
  scri: z
    .number()
    .optional()
    .describe('the x or radius at which scri lies; by default the outerEdge of the equations'),
  cut: z
    .enum(['point', 'sphere', 'cosine'])
    .default('point')
    .describe('a cut of scri: one point on the x axis, a sphere, or all y = cos θ at one x'),
  rings: z.int().min(1).max(100).default(8).describe('Gauss points in cos θ on a cut'),
  every: z.number().nonnegative().default(0).describe('time between samples; 0 is every step'),
});

type Options = z.output<typeof options>;

interface CutNode {
  readonly place: readonly [number, number, number];
  readonly share: number;
}

function nodesOfCut({ cut, rings }: Options, scri: number): CutNode[] {
  if (cut === 'point') return [{ place: [scri, 0, 0], share: 1 }];
  if (cut === 'cosine') {
    const { nodes, weights } = gaussLegendre(rings);
    return [...nodes].map((y, at) => ({ place: [scri, y, 0], share: weights[at] / 2 }));
  }
  return sphereQuadrature(rings).map(({ direction: [x, y, z], weight }) => ({
    place: [scri * x, scri * y, scri * z],
    share: weight / (4 * Math.PI),
  }));
}

function outerEdgeOf({ system }: Setup): number {
  const edge = system.environment.lookup('outerEdge', 0)?.components[0];
  if (edge?.op === 'constant') return edge.value;
  throw new InputError('these equations export no outerEdge; say where scri lies', [['scri']]);
}

/** Gives the means of quantities over the current cut of scri. */
function meansAtScri(evolution: Evolution, chosen: Options, quantities: Expr[]): () => number[] {
  const scri = chosen.scri ?? outerEdgeOf(evolution.setup);
  const nodes = nodesOfCut(chosen, scri);
  const places = nodes.map(({ place }) => place);
  if (!places.every((place) => evolution.domain.contains(place)))
    throw new InputError(`the grid does not reach scri, at ${scri}`, [['scri']]);
  const interpolate = evolution.domain.interpolator(quantities);
  return () => {
    const rows = interpolate(places, evolution.time);
    return quantities.map((_, at) =>
      rows.reduce((sum, row, n) => sum + nodes[n].share * row[at], 0),
    );
  };
}

type Sample = [time: number, flux: number];

/** The integral over the last interval, of the polynomial through all the samples. */
function lastInterval(samples: readonly Sample[]): number {
  if (samples.length < 2) return 0;
  const [[from], [to]] = samples.slice(-2);
  const valueAt = (time: number): number =>
    samples.reduce(
      (sum, [node, flux]) =>
        sum +
        samples.reduce(
          (term, [other]) => (other === node ? term : (term * (time - other)) / (node - other)),
          flux,
        ),
      0,
    );
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  return half * (valueAt(middle - half / Math.sqrt(3)) + valueAt(middle + half / Math.sqrt(3)));
}

/** The radiated energy is integrated at this order in the time between samples. */
const ORDER = 4;

/** Keeps the account of mass and radiated energy. `read` gives nothing while scri is off the grid. */
export function bondiObserver(
  evolution: Evolution,
  read: () => { mass: number; flux: number; others?: Results } | undefined,
): Observer {
  let [initial, lowest, rise, radiated, mismatch] = [0, 0, 0, 0, 0];
  let recent: Sample[] = [];
  return {
    measure(): Results {
      const cut = read();
      if (!cut) return {};
      const { mass, flux, others } = cut;
      if (recent.length === 0) initial = lowest = mass;
      recent = [...recent.slice(1 - ORDER), [evolution.time, flux]];
      radiated += lastInterval(recent);
      lowest = Math.min(lowest, mass);
      rise = Math.max(rise, mass - lowest);
      mismatch = Math.max(mismatch, Math.abs(initial - mass - radiated));
      return { bondi_mass: mass, radiated_energy: radiated, ...others };
    },
    finish: () => ({
      bondi_mass_initial: recent.length > 0 ? initial : null,
      bondi_mass_rise: recent.length > 0 ? rise : null,
      bondi_balance: radiated > 0 ? mismatch / radiated : null,
    }),
    save: () => [[initial, lowest, rise, radiated, mismatch], recent],
    restore(saved) {
      [[initial, lowest, rise, radiated, mismatch], recent] = saved as [number[], Sample[]];
    },
  };
}

export const bondi = component({
  kind: 'analysis',
  name: 'bondi',
  description: 'The Bondi mass, the news and the radiated energy, read at null infinity itself',
  options,
  create: (chosen, { setup, label }) => ({
    every: chosen.every,
    attach(evolution) {
      const hasNews = setup.system.environment.lookup('bondiNews', 0) !== undefined;
      const texts = { ...chosen, news: chosen.news ?? (hasNews ? 'bondiNews' : undefined) };
      const quantities = (['mass', 'flux', 'news'] as const).map((key) =>
        blaming(['analysis', label, key], () =>
          texts[key] === undefined ? ZERO : setup.system.scalar(texts[key]),
        ),
      );
      const read = meansAtScri(evolution, chosen, quantities);
      return bondiObserver(evolution, () => {
        const [mass, flux, news] = read();
        return { mass, flux, others: texts.news === undefined ? undefined : { bondi_news: news } };
      });
    },
  }),
});
