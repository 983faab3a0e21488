import { definePlugin } from '@lapse/core';
import { adm } from './adm/adm.js';
import { bssn } from './bssn/bssn.js';
import { z4c } from './z4c/z4c.js';

export { adm, bssn, z4c };

export default definePlugin({ name: '@lapse/formulations', components: [adm, bssn, z4c] });
