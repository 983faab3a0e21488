/** Newton's method on a grid's own state, with GMRES and multigrid for each step. */
import { latticeScalars, RESULT, sizeOf, STATE, type UniformDomain } from '@lapse/grids/internal';
import type { ArrayView, Routine, Storage } from '@lapse/kernels';
import { ConvergenceError } from '@lapse/numerics';
import { Ghosts } from './ghosts.js';
import { Hierarchy } from './hierarchy.js';
import { Krylov } from './krylov.js';
import { LINEARISATION, type Plan } from './plan.js';
import { moved, program, viewOf, type Program } from './program.js';
import { vectorIn, Vectors, type Measures, type Vector } from './vectors.js';

export interface SolverOptions {
  /** About the largest error that the iteration may leave in an unknown; by default 1e-7. */
  readonly tolerance?: number;
  /** What is being solved for, and what to try if that fails, for error messages. */
  readonly name?: string;
  readonly advice?: string;
  /** Told the cost of each solve. */
  onSolve?(cost: { readonly newtonSteps: number; readonly cycles: number }): void;
}

const MOST_STEPS = 20;
const SMALLEST_DAMPING = 2 ** -12;
/** A step that changes the unknowns by more than this fraction outdates the levels' stencils. */
const LARGE_STEP = 1e-2;
/** GMRES updates its remainder without checking it, which holds for a reduction by this much. */
const TRUSTED_REDUCTION = 1e-6;
/** The residual may be as costly as any kernel, so threads share smaller pieces of it. */
const POINTS_PER_JOB = 4096;

/**
 * The residual is always seen through a V-cycle. That makes it an estimate of the error, in the unit
 * of the unknowns, whether it is smooth or rough.
 */
export class GridSolver {
  readonly vectors: Vectors;
  private readonly linearisation: ArrayView;
  private readonly routine: Routine;
  private readonly hierarchies: Hierarchy[];
  /** Where V-cycles leave their result. */
  private readonly cycled: Vector;
  private readonly krylov: Krylov;
  private readonly registers = new Map<Storage, { unknowns: Vector; linearise: Program }>();
  private isDiscretised = false;
  private cycles = 0;

  constructor(
    private readonly domain: UniformDomain,
    private readonly plan: Plan,
    private readonly options: SolverOptions,
  ) {
    const { mesh } = domain;
    const { engine } = domain.state;
    const vectors = (this.vectors = new Vectors(engine, plan.kernels.combination, plan.block));
    const linearisation = viewOf(plan.outputs, engine.allocate(plan.outputs.length));
    const output = (slot: number): ArrayView => moved(linearisation, [0, 0, 0], slot);
    const lattice = latticeScalars(mesh.options);
    this.linearisation = linearisation;
    this.routine = engine.routine(plan.linearisation, lattice);
    this.cycled = vectors.create();
    this.hierarchies = plan.own.map(
      (slots, n) =>
        new Hierarchy(engine, plan, plan.ghosts.closures[n], {
          source: output(n),
          solution: this.cycled.components[n],
          coefficients: slots.map(output),
        }),
    );

    const direction = vectors.create();
    const ghosts = new Ghosts(mesh, plan.conditions, plan.block);
    const multiply = this.evaluation(
      engine.routine(plan.jacobian, lattice),
      direction.components[0],
    );
    this.krylov = new Krylov(vectors, (factor, vector) => {
      vectors.combine(direction, factor, vector);
      ghosts.fill(direction.storage.values);
      multiply();
      return this.cycle();
    });
  }

  /** In the state that the domain shows. */
  get unknowns(): Vector {
    return this.register.unknowns;
  }

  /** Restores the ghost zones of the unknowns, which the grid fills by its own conditions. */
  complete(): void {
    const { values } = this.domain.state.current;
    this.plan.ghosts.readSources(values);
    this.plan.ghosts.fill(values);
  }

  /**
   * Improves the unknowns in the state that the domain shows, and fills their ghost zones. Unless it
   * is told to `refresh` them, the V-cycles keep the stencils of the last solve.
   */
  solve(time: number, refresh: boolean): void {
    const { plan, vectors, krylov, unknowns } = this;
    const { values } = unknowns.storage;
    const { tolerance: wanted = 1e-7, name = 'the elliptic solve', advice, onSolve } = this.options;
    const size = vectors.combine(unknowns, 1, unknowns).largest;
    const roundOff = 100 * Number.EPSILON * Math.max(...plan.block.box.upper) ** 2 * size;
    const tolerance = Math.max(wanted, roundOff);
    const move = (factor: number, step: Vector): number =>
      vectors.combine(unknowns, 1, unknowns, factor, step).largest;
    let newtonSteps = 0;
    this.cycles = 0;
    this.routine.set({ t: time });
    plan.ghosts.readSources(values);
    let error = this.estimateError(refresh);

    const fail = (cause: string): never => {
      const state = `the residual is ${error.largest.toExponential(2)} after ${newtonSteps} iterations`;
      throw new ConvergenceError(
        `at t = ${Number(time.toPrecision(6))}, ${name} did not converge: ${state}, ${cause}. ` +
          (advice ?? 'Try a better first guess, or check that the equations are elliptic'),
        error.largest,
      );
    };
    for (;;) {
      if (!Number.isFinite(error.largest)) fail('so the equations are not finite at the guess');
      if (error.largest <= tolerance) {
        move(-1, krylov.rhs);
        break;
      }
      if (newtonSteps >= MOST_STEPS) fail('which is the limit');
      // Where the result is checked, the V-cycle of that check does the last of the work.
      const isFinal = plan.isLinear && tolerance > TRUSTED_REDUCTION * error.largest;
      const loose = Math.max(3 * tolerance, plan.isLinear ? 0 : 1e-3 * error.largest);
      const converged = krylov.solve(
        error,
        isFinal ? tolerance : Math.min(loose, error.largest / 2),
      );
      const largest = move(-1, krylov.solution);
      newtonSteps++;
      if (isFinal && converged) break;
      let next = this.estimateError(false);
      for (let damping = 1; !(next.norm <= (1 - 1e-4 * damping) * error.norm);) {
        damping /= 2;
        if (damping < SMALLEST_DAMPING) fail('and no step makes it smaller');
        move(damping, krylov.solution);
        next = this.estimateError(false);
      }
      const isOutdated = !plan.isLinear && error.largest > LARGE_STEP * largest;
      error = isOutdated ? this.estimateError(true) : next;
    }
    plan.ghosts.fill(values);
    onSolve?.({ newtonSteps, cycles: this.cycles });
  }

  /** Linearises about the unknowns, and makes the error the right-hand side of GMRES. */
  private estimateError(refresh: boolean): Measures {
    const { plan } = this;
    plan.ghosts.fill(this.domain.state.current.values);
    if (!this.register.linearise()) return { dot: NaN, norm: NaN, largest: NaN };
    if (!this.isDiscretised || (refresh && !plan.isStatic)) {
      for (const hierarchy of this.hierarchies) hierarchy.discretise();
      this.isDiscretised = true;
    }
    return this.vectors.combine(this.krylov.rhs, 1, this.cycle());
  }

  private cycle(): Vector {
    this.cycles++;
    for (const hierarchy of this.hierarchies) hierarchy.cycle();
    return this.cycled;
  }

  private get register(): { unknowns: Vector; linearise: Program } {
    const { mesh, state } = this.domain;
    const known = this.registers.get(state.current) ?? {
      unknowns: vectorIn(mesh.block, state.current, this.plan.slots),
      linearise: this.evaluation(this.routine, viewOf(mesh.block, state.current)),
    };
    this.registers.set(state.current, known);
    return known;
  }

  private evaluation(routine: Routine, from: ArrayView): Program {
    const { linearisation, plan, domain } = this;
    const arrays = { [STATE]: from, [RESULT]: linearisation, [LINEARISATION]: linearisation };
    const call = { routine, size: sizeOf(plan.block.box), arrays };
    return program(domain.state.engine, [[call]], POINTS_PER_JOB);
  }
}
