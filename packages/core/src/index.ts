import { crankNicolson, heun, dormandPrince, lowStorageRk4, rk4, sspRk3 } from './integrators.js';
import { definePlugin } from './plugin.js';
import { solve } from './run/solve.js';
import { minmod, wenoZ } from './reconstruction.js';
import { evolve } from './run/tasks.js';

// So that a plugin needs one import.
export { equations, formula, type Equations, type Expr, type Field } from '@lapse/tensor';
export { z } from 'zod';

export {
  blaming,
  InputError,
  isInputError,
  isRunError,
  located,
  NonFiniteError,
  RunError,
  type KeyPath,
} from './errors.js';
export type { Curve, Figure, FigureAxis } from './figure.js';
export type {
  ChosenBoundary,
  ChosenPenalty,
  Discretisation,
  Domain,
  Grid,
  GridSymmetry,
  LongArray,
  Patch,
  PatchReader,
  Reduction,
  SavedParts,
  ShellReader,
  StageSolves,
} from './grid.js';
export { inTurn, restoreHooks, saveHooks } from './hooks.js';
export {
  applyStage,
  finishStep,
  registerCount,
  type Integrator,
  type Stage,
} from './integrator.js';
export { attemptFit, type Analysis, type Observer, type Output, type Task } from './observers.js';
export {
  alternativesOf,
  describeType,
  every,
  isTable,
  jsonSchemaOf,
  parseOptions,
  schemasAt,
  vector,
  type JsonSchema,
} from './options.js';
export type {
  BoundaryCondition,
  EquationSet,
  InitialData,
  PenaltyCondition,
  Recast,
  RHS,
  SavedState,
  Solution,
  StageHook,
} from './physics.js';
export {
  API_VERSION,
  component,
  definePlugin,
  Registry,
  type Choice,
  type Component,
  type Context,
  type Kind,
  type Kinds,
  type Plugin,
} from './plugin.js';
export { timeOptions, type Params, type Problem } from './problem.js';
export type { FluxPoint, Reconstruction } from './reconstruction.js';
export type { Outcome, Performance, Results, Series, Value, Verdict } from './results.js';
export type { Events, RunEvents } from './run/events.js';
export { Evolution, type EvolutionState } from './run/evolution.js';
export { Setup, type Host } from './run/setup.js';
export { prepare, type PreparedRun } from './run/tasks.js';
export { checkVariant, innerTask, runVariant, type Variant } from './run/variants.js';
export {
  attemptVariant,
  VariantRunner,
  type Attempt,
  type RunnerOptions,
  type Workers,
} from './run/variant-runner.js';
export type { Parcel, Team, Transit } from './run/team.js';
export { System, type Member } from './system/assemble.js';
export type { BalanceLaw } from './system/balance-laws.js';
export {
  flatValues,
  initialValues,
  viewOfData,
  type InitialValues,
} from './system/initial-values.js';
export {
  crankNicolson,
  heun,
  dormandPrince,
  evolve,
  lowStorageRk4,
  minmod,
  rk4,
  solve,
  sspRk3,
  wenoZ,
};

export default definePlugin({
  name: '@lapse/core',
  components: [
    evolve,
    solve,
    rk4,
    lowStorageRk4,
    sspRk3,
    crankNicolson,
    heun,
    dormandPrince,
    wenoZ,
    minmod,
  ],
});
