/** Gauge source functions H_a, which may depend on the metric but not on its derivatives. */
import { equations, z, type Equations } from '@lapse/core';

export const gaugeOptions = {
  gauge: z
    .enum(['harmonic', 'damped'])
    .default('damped')
    .describe('H_a = 0, or the damped harmonic gauge'),
  damping: z
    .number()
    .positive()
    .default(1)
    .describe('the strength of the damped gauge, an inverse time'),
  roll_on: z.number().positive().default(2).describe('the time over which it is switched on'),
  gauge_radius: z
    .number()
    .positive()
    .default(30)
    .describe('the radius by which it has faded to round-off'),
};

type GaugeOptions = z.output<z.ZodObject<typeof gaugeOptions>>;

/** Szilágyi, Lindblom and Scheel (2009), with the choices of Deppe et al. (2019), equations 26 to 31. */
export const gaugeSource = ({ gauge, damping, roll_on, gauge_radius }: GaugeOptions): Equations =>
  gauge === 'harmonic'
    ? equations`H_a = 0`
    : equations({ damping, rollOn: roll_on, radius: gauge_radius })`
        weight = damping (1 - exp(-(t / rollOn)**4)) exp(-34.54 (r / radius)**2)
        logVolume = log(sqrt(det(gamma)) / alpha)
        H_a = weight ((logVolume**5 - log(alpha)**5) normal_a - logVolume**4 / alpha psi_ai beta^i)
      `;
