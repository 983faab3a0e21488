// The 1+log slicing, as a user's plugin would write it.
import { component, definePlugin, equations } from '@lapse/core';

const slicing = component({
  kind: 'lapse',
  name: 'outside-1+log',
  description: 'The 1+log slicing',
  create: () => ({
    equations: equations`
      fields alpha
      dt(alpha) = beta^i d_i(alpha) - 2 alpha Khat
    `,
  }),
});

export default definePlugin({ name: 'outside-gauge', components: [slicing] });
