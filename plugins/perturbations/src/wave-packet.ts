import { blaming, component, formula, InputError, z, type Expr } from '@lapse/core';
import { harmonicOf } from '@lapse/spectral';
import { complexParts, joinEquations, multiply, substituteFields, ZERO } from '@lapse/tensor';

export const wavePacket = component({
  kind: 'initial_data',
  name: 'wave-packet',
  description:
    'A profile for each wave equation of the system, whose fields are a value and its momentum',
  options: z.object({
    profile: z.string().describe('a formula in x and the params; I is the imaginary unit'),
    motion: z
      .enum(['static', 'dynamical', 'outgoing'])
      .default('static')
      .describe(
        'the profile is the value with no momentum, the momentum with no value, or a value that moves outwards',
      ),
    l: z.int().nonnegative().optional().describe('the harmonic that multiplies the profile'),
  }),
  create({ profile, motion, l }, { setup }) {
    const { system } = setup;
    const radial = blaming(['initial_data', 'profile'], () => formula(profile, setup.params));
    const shape = multiply(radial, harmonicOf(setup, l));
    const [outgoing] = system.environment.lookup('outgoing', 0)?.components ?? [];
    if (motion === 'outgoing' && !outgoing)
      throw new InputError('these equations do not say what is outgoing', [['motion']]);
    const overrides = new Map<string, () => Expr>();
    for (const member of system.members) {
      const names = system
        .fieldsOf(member)
        .flatMap(({ components }) => components.map(({ name }) => name));
      const parts = names[0]?.startsWith('Re') ? complexParts(shape) : [shape];
      if (names.length !== 2 * parts.length)
        throw new InputError(`the fields of "${member.name}" are not one value and its momentum`);
      const start = motion === 'dynamical' ? parts.length : 0;
      parts.forEach((part, at) => overrides.set(names[start + at], () => part));
      if (motion !== 'outgoing') continue;
      const onData = substituteFields((name) => parts[names.indexOf(name)] ?? ZERO);
      const momenta = complexParts(onData(outgoing));
      parts.forEach((_, at) => overrides.set(names[parts.length + at], () => momenta[at]));
    }
    return { equations: joinEquations(), overrides };
  },
});
