import { definePlugin } from '@lapse/core';
import { kuibit } from './files/kuibit.js';
import { sxs } from './files/sxs.js';
import { teukolskyWave } from './teukolsky.js';
import { waves } from './waves.js';

export { kuibit, sxs, teukolskyWave, waves };

export default definePlugin({
  name: '@lapse/waves',
  components: [waves, teukolskyWave, kuibit, sxs],
});
