import type { Component, Setup } from '@lapse/core';

type OptionsOf<Options> = Readonly<Required<NonNullable<Options>>>;

/** The options of each use that a problem makes of one kind of matter, in order. */
export const matterIn = <Options>(
  { problem }: Setup,
  { name }: Component<'matter', Options>,
): OptionsOf<Options>[] =>
  (problem.matter ?? [])
    .filter(({ component }) => component.name === name)
    .map(({ options }) => options as OptionsOf<Options>);
