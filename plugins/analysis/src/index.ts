import { definePlugin } from '@lapse/core';
import { bondi } from './bondi.js';
import { combination } from './combination.js';
import { constraints } from './constraints.js';
import { excise } from './excise.js';
import { powerLaw, sinusoids } from './fits.js';
import { growth } from './growth.js';
import { point } from './point.js';
import { punctures } from './punctures.js';
import { error, reduce } from './reductions.js';
import { crossing } from './crossing.js';
import { drift, period } from './histories.js';

export {
  bondi,
  combination,
  constraints,
  crossing,
  drift,
  error,
  excise,
  growth,
  period,
  point,
  powerLaw,
  punctures,
  reduce,
  sinusoids,
};

export { bondiObserver } from './bondi.js';

export default definePlugin({
  name: '@lapse/analysis',
  components: [
    combination,
    constraints,
    reduce,
    error,
    point,
    punctures,
    sinusoids,
    powerLaw,
    growth,
    crossing,
    bondi,
    excise,
    drift,
    period,
  ],
});
