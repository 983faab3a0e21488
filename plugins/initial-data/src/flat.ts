import { component, equations, z } from '@lapse/core';

/** A number in [−1, 1) that depends only on the text, so on no grid layout or thread count. */
function scramble(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return (hash ^ (hash >>> 13)) / 2 ** 31;
}

export const flat = component({
  kind: 'initial_data',
  name: 'flat',
  description: 'Minkowski space, with optional noise for tests of stability',
  options: z.object({
    noise: z
      .number()
      .nonnegative()
      .default(0)
      .describe('every component gets uniform noise up to this size'),
    seed: z.int().default(1).describe('chooses the noise'),
  }),
  create: ({ noise, seed }) => ({
    equations: equations`export gamma_ij = delta_ij`,
    noise: noise > 0 ? (...place) => noise * scramble(`${seed} ${place.join(' ')}`) : undefined,
  }),
});
