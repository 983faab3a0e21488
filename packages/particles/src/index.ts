import { definePlugin } from '@lapse/core';
import { particle } from './follow.js';
import { totals } from './totals.js';

export { chooseParticles, particleHook, particlesOn, visitSites } from './hook.js';
export type { Columns, Seed, Species } from './species.js';
export type { Particles, Totals } from './swarm.js';
export type { Sample } from './sampler.js';
export type { Site } from './volumes.js';
export { particle, totals };

export default definePlugin({ name: '@lapse/particles', components: [particle, totals] });
