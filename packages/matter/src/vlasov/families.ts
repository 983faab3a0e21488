/** The tori of Ames, Andréasson and Rinne (2021), Table 1. */
import type { Interval, Support } from './distribution.js';

interface Family {
  readonly R: Interval;
  readonly v1: Interval;
  readonly v2: Interval;
  /** One lobe, or two. */
  readonly v3: readonly Interval[];
}

const slow = { R: [8, 14], v1: [-0.2, 0], v2: [-0.1, 0.1] } as const;
const fast = { R: [4, 12], v1: [-0.5, 0], v2: [-0.5, 0.5] } as const;
const [prograde, retrograde] = [
  [0.1, 0.2],
  [-0.2, -0.1],
] as const;
const HEIGHT: Interval = [-3, 3];

const FAMILIES = {
  NR3: { ...slow, v3: [retrograde, prograde] },
  R7: { ...slow, v3: [[-0.19, -0.1], prograde] },
  NR4: { ...slow, v1: [-0.32, -0.12], v3: [retrograde, prograde] },
  NR2: { ...fast, v3: [[-0.5, 0.5]] },
  R4: { ...fast, v3: [[-0.45, 0.55]] },
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as [FamilyName, ...FamilyName[]];

const bump = (name: string, [lower, upper]: Interval): string =>
  `max(0, (${upper} - ${name}) * (${name} - (${lower})))^2`;

/** Their equation (78), at unit amplitude. */
export function familyNamed(name: FamilyName): { distribution: string; support: Support } {
  const { R, v1, v2, v3 }: Family = FAMILIES[name];
  const simple = { R, z: HEIGHT, v1, v2 };
  const lobes = v3.map((lobe) => bump('v3', lobe)).join(' + ');
  return {
    distribution: [...Object.entries(simple).map((each) => bump(...each)), `(${lobes})`].join(
      ' * ',
    ),
    support: { ...simple, v3: [v3[0][0], v3[v3.length - 1][1]] },
  };
}
