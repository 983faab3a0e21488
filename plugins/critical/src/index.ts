import { definePlugin } from '@lapse/core';
import { collapse } from './collapse.js';
import { echoes } from './echoes.js';
import { peak } from './peak.js';
import { harmonicPower } from './power.js';
import { search } from './search.js';
import { selfSimilarModes } from './self-similar/modes.js';
import { lapseCollapse } from './lapse-collapse.js';

export { collapse, echoes, harmonicPower, lapseCollapse, peak, search, selfSimilarModes };

export default definePlugin({
  name: '@lapse/critical',
  components: [search, selfSimilarModes, collapse, peak, echoes, harmonicPower, lapseCollapse],
});
