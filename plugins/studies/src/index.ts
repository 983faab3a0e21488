import { definePlugin } from '@lapse/core';
import { converge } from './converge.js';
import { sweep } from './sweep.js';

export { converge, sweep };

export default definePlugin({ name: '@lapse/studies', components: [converge, sweep] });
