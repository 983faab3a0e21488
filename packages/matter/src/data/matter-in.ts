import { InputError, type Component, type Setup } from '@lapse/core';

type OptionsOf<Options> = Readonly<Required<NonNullable<Options>>>;

/** The options of each use that a problem makes of one kind of matter, in order. */
export const matterIn = <Options>(
  { problem }: Setup,
  { name }: Component<'matter', Options>,
): OptionsOf<Options>[] =>
  (problem.matter ?? [])
    .filter(({ component }) => component.name === name)
    .map(({ options }) => options as OptionsOf<Options>);

/** Data take their potential or equation of state from the matter, so the two cannot disagree. */
export function requireMatter<Options>(
  setup: Setup,
  matter: Component<'matter', Options>,
  count = 1,
): OptionsOf<Options>[] {
  const found = matterIn(setup, matter);
  if (found.length >= count) return found.slice(0, count);
  const sections = count === 1 ? 'a [[matter]] section' : `${count} [[matter]] sections`;
  throw new InputError(`these data need ${sections} with use = "${matter.name}"`);
}
