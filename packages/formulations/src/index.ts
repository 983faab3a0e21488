import { definePlugin } from '@lapse/core';
import { adm } from './adm/adm.js';
import { admFirstOrder } from './adm/first-order.js';
import { bssn } from './bssn/bssn.js';
import { nor } from './nor/nor.js';
import { admRegular, norRegular } from './regular/regular.js';
import { z4c } from './z4c/z4c.js';
import { centredVolumes } from './first-order/centred-volumes.js';
import { z211 } from './z211/z211.js';
import { z3 } from './z3/z3.js';
import { z3Wormhole } from './z3/z3-wormhole.js';
import { z4 } from './z4/z4.js';
import { generalizedHarmonic } from './harmonic/generalized-harmonic.js';
import { nullCone } from './null-cone/null-cone.js';
import { friedrichNagy } from './friedrich-nagy/friedrich-nagy.js';
import { tetradScalar } from './tetrad/scalar.js';
import { tetradCmc } from './tetrad/tetrad.js';
import { constrained211 } from './constrained/constrained.js';

export {
  adm,
  admFirstOrder,
  admRegular,
  bssn,
  centredVolumes,
  constrained211,
  friedrichNagy,
  generalizedHarmonic,
  nor,
  norRegular,
  nullCone,
  tetradCmc,
  tetradScalar,
  z211,
  z3,
  z3Wormhole,
  z4,
  z4c,
};

export default definePlugin({
  name: '@lapse/formulations',
  components: [
    adm,
    admFirstOrder,
    bssn,
    nor,
    admRegular,
    norRegular,
    z4c,
    centredVolumes,
    z211,
    z3,
    z3Wormhole,
    z4,
    generalizedHarmonic,
    nullCone,
    friedrichNagy,
    tetradCmc,
    tetradScalar,
    constrained211,
  ],
});
