import { definePlugin } from '@lapse/core';
import { fixedBackground } from './background.js';
import { neutronStars } from './data/binary/neutron-stars.js';
import { bosonStar } from './data/boson-star.js';
import { reissnerNordstrom } from './data/reissner-nordstrom.js';
import { scalarPulse } from './data/scalar-pulse.js';
import { tovStar } from './data/tov-star.js';
import { perfectFluid } from './fluid/perfect-fluid.js';
import { maxwell } from './maxwell.js';
import { complexScalar, scalar } from './scalar.js';
import { stuffedBlackHole } from './data/stuffed-black-hole.js';
import { vlasov } from './vlasov/vlasov.js';
import { collisionless } from './data/collisionless.js';
import { dustBall } from './data/dust-ball.js';

export {
  bosonStar,
  collisionless,
  complexScalar,
  dustBall,
  fixedBackground,
  maxwell,
  neutronStars,
  perfectFluid,
  reissnerNordstrom,
  scalar,
  scalarPulse,
  stuffedBlackHole,
  tovStar,
  vlasov,
};

export default definePlugin({
  name: '@lapse/matter',
  components: [
    scalar,
    complexScalar,
    maxwell,
    perfectFluid,
    fixedBackground,
    scalarPulse,
    bosonStar,
    tovStar,
    neutronStars,
    reissnerNordstrom,
    stuffedBlackHole,
    vlasov,
    collisionless,
    dustBall,
  ],
});
