import { Setup, type Problem } from '@lapse/core';

/** The parts of a problem, for checks that need no compiled code. */
export const symbolicSetup = (problem: Problem): Setup =>
  new Setup(problem, {
    engine: () => {
      throw new Error('this check has no engine');
    },
  });
