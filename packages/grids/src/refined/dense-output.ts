/**
 * The states of a fine level's stages as sums of the coarse level's. A stage is not the solution at
 * its time, so plain interpolation would lose order (McCorquodale and Colella 2011; Mongwane 2015).
 */
import { applyStage, finishStep, registerCount, type Integrator } from '@lapse/core';

/**
 * On these equations, a state's components are the coefficients of 1, f, f′f, f′f′f and f″(f, f) in
 * its expansion for any equation: all the terms up to third order.
 */
const ratesOf = ([one, t, integral]: Float64Array): number[] => [0, one, t, integral, t * t];

/** For each step, the state before each stage and the result. */
function statesOf(integrator: Integrator, steps: number): number[][][] {
  const registers = Array.from({ length: registerCount(integrator) }, () =>
    Float64Array.of(1, 0, 0, 0, 0),
  );
  return Array.from({ length: steps }, () => {
    const states = integrator.stages.map((stage) => {
      const state = [...registers[stage.from]];
      applyStage(stage, registers, ratesOf(registers[stage.from]), 1 / steps);
      return state;
    });
    finishStep(integrator, registers);
    return [...states, [...registers[0]]];
  });
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, n) => sum + x * b[n], 0);

/** The smallest weights that match the terms in turn, as far as the states can tell them apart. */
function weightsFor(states: number[][], target: number[]): number[] {
  let weights = states.map(() => 0);
  const basis: number[][] = [];
  target.forEach((value, term) => {
    const row = states.map((state) => state[term]);
    const free = basis.reduce((rest, known) => {
      const share = dot(rest, known) / dot(known, known);
      return rest.map((x, n) => x - share * known[n]);
    }, row);
    if (dot(free, free) < 1e-20) return;
    const missing = (value - dot(weights, row)) / dot(free, row);
    weights = weights.map((weight, n) => weight + missing * free[n]);
    basis.push(free);
  });
  return weights;
}

/** The share of each stage's rates in a step. */
export function stageWeights(integrator: Integrator): number[] {
  const { stages } = integrator;
  const registers = Array.from(
    { length: registerCount(integrator) },
    () => new Float64Array(stages.length),
  );
  stages.forEach((stage, at) =>
    applyStage(
      stage,
      registers,
      stages.map((_, n) => Number(n === at)),
      1,
    ),
  );
  finishStep(integrator, registers);
  return [...registers[0]];
}

/** By half step and by fine state, the weight of each coarse state. */
export function denseOutput(integrator: Integrator): number[][][] {
  const [coarse] = statesOf(integrator, 1);
  return statesOf(integrator, 2).map((states) => states.map((fine) => weightsFor(coarse, fine)));
}
