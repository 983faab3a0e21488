import {
  InputError,
  located,
  type Domain,
  type Equations,
  type StageHook,
  type System,
} from '@lapse/core';
import type { UniformDomain } from '@lapse/grids/internal';
import { ConvergenceError } from '@lapse/numerics';
import { leavesOf, TIME_AXIS } from '@lapse/tensor';
import { componentsOf } from '../statement.js';
import { Guesses } from './guesses.js';
import { Plan } from './plan.js';
import { GridSolver, type SolverOptions } from './solver.js';

export interface GridProblem extends SolverOptions {
  /** Fields of the system. Give them `dt(…) = 0`, and list them as `undamped`. */
  readonly unknowns: readonly string[];
  /**
   * The right-hand side of `solve(u) = …` vanishes everywhere, and those of `inner(u) = …` and
   * `outer(u) = …` on the faces. They may use every name of the system.
   */
  readonly equations: Equations;
}

/** The `hook` of an equation set whose fields solve elliptic equations, at the start and in every stage. */
export const ellipticHook =
  (problem: GridProblem) =>
  (domain: Domain, system: System): StageHook => {
    const { name = 'an elliptic solve' } = problem;
    if (!isUniform(domain)) throw new InputError(`${name} needs a grid without refinement`);
    const unknowns = problem.unknowns.map((wanted) => {
      const found = system.fields.find((each) => each.name === wanted);
      if (found) return found;
      throw new InputError(`${name} is for "${wanted}", which is no field of the system`);
    });
    refuseTimeDerivatives(system, componentsOf(unknowns), name);
    const plan = new Plan(domain.mesh, system, problem.equations, unknowns);
    domain.kernels.push(plan.linearisation, plan.jacobian, ...Object.values(plan.kernels));

    let made: { solver: GridSolver; guesses: Guesses } | undefined;
    const opened = (): { solver: GridSolver; guesses: Guesses } => {
      const solver = made?.solver ?? new GridSolver(domain, plan, problem);
      return (made ??= { solver, guesses: new Guesses(solver.vectors) });
    };
    return {
      bytes: plan.bytes,
      start(time) {
        opened().guesses.restore({});
        opened().solver.solve(time, true);
      },
      beforeStage() {
        const { solver, guesses } = opened();
        solver.vectors.combine(guesses.latest, 1, solver.unknowns);
      },
      afterStage(stage, time, step) {
        const { solver, guesses } = opened();
        guesses.predict(solver.unknowns, stage, step);
        try {
          // Stencils are kept within a step only, so a checkpoint need not hold them.
          solver.solve(time, guesses.indexOf(stage) === 0);
        } catch (error) {
          if (!(error instanceof ConvergenceError)) throw error;
          // After a sudden change, the last solution is a better guess than its trend.
          solver.vectors.combine(solver.unknowns, 1, guesses.latest);
          solver.solve(time, true);
        }
        guesses.record(solver.unknowns, stage, step);
      },
      save: () => opened().guesses.save(),
      restore(saved) {
        opened().guesses.restore(saved);
        opened().solver.complete();
      },
    };
  };

/** By its members and not by its class, which a plugin may have its own copy of. */
const isUniform = (domain: Domain): domain is UniformDomain =>
  'mesh' in domain && 'state' in domain;

/** The rate of a solved field is not known, and would silently count as zero. */
function refuseTimeDerivatives(system: System, solved: readonly string[], name: string): void {
  for (const member of system.members.filter(({ kind }) => kind !== 'formulation')) {
    const rates = [...system.scope(member.set.equations).equationsFor('dt').values()];
    const needed = leavesOf(rates, 'field').find(
      (leaf) => leaf.derivative[TIME_AXIS] > 0 && solved.includes(leaf.name),
    );
    if (!needed) continue;
    const cause = `${member.kind} "${member.name}" needs dt(${needed.name}), which ${name} does not give`;
    throw located(new InputError(cause, [member.path]));
  }
}
