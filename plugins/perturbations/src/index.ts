import { definePlugin } from '@lapse/core';
import { balance } from './analysis/balance.js';
import { observer } from './analysis/observer.js';
import { ringdown } from './analysis/ringdown.js';
import { tail } from './analysis/tail.js';
import { barrier } from './systems/barrier.js';
import { cmcPlaneWave, cmcScalar } from './systems/cmc.js';
import { teukolsky, teukolskyPartner } from './systems/teukolsky.js';
import { wavePacket } from './wave-packet.js';

export {
  balance,
  barrier,
  cmcPlaneWave,
  cmcScalar,
  observer,
  ringdown,
  tail,
  teukolsky,
  teukolskyPartner,
  wavePacket,
};

export default definePlugin({
  name: '@lapse/perturbations',
  components: [
    cmcScalar,
    cmcPlaneWave,
    teukolsky,
    teukolskyPartner,
    barrier,
    wavePacket,
    observer,
    tail,
    ringdown,
    balance,
  ],
});
