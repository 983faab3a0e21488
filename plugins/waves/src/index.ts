import { definePlugin } from '@lapse/core';
import { teukolskyWave } from './teukolsky.js';
import { waves } from './waves.js';

export { teukolskyWave, waves };

export default definePlugin({ name: '@lapse/waves', components: [waves, teukolskyWave] });
