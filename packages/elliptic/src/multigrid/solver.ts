/** Newton's method on a grid's own state, with GMRES and multigrid for each step. */
import {
  latticeScalars,
  RESULT,
  sizeOf,
  STATE,
  tiles,
  type Block,
  type UniformDomain,
} from '@lapse/grids/internal';
import { runOnce, type Job, type Routine, type Storage } from '@lapse/kernels';
import { maxNorm, newtonKrylov } from '@lapse/numerics';
import type { Coefficients } from './level.js';
import { LINEARISATION, type Plan } from './plan.js';
import { Preconditioner, product } from './preconditioner.js';

export interface SolverOptions {
  /** About the largest error that the iteration may leave in an unknown; by default 1e-7. */
  readonly tolerance?: number;
  /** What is being solved for, and what to try if that fails, for error messages. */
  readonly name?: string;
  readonly advice?: string;
  /** Told the cost of each solve. */
  onSolve?(cost: { readonly newtonSteps: number; readonly cycles: number }): void;
}

export class GridSolver {
  private readonly work: Storage;
  private readonly linearisation: Storage;
  private readonly image: Storage;
  private readonly routine: Routine;
  private readonly preconditioner: Preconditioner;
  private readonly operators: Coefficients[];
  private readonly multiply: () => void;

  constructor(
    private readonly domain: UniformDomain,
    private readonly plan: Plan,
    private readonly options: SolverOptions,
  ) {
    const { mesh, points, state } = domain;
    const { engine } = state;
    this.work = engine.allocate(plan.block.length);
    this.linearisation = engine.allocate(plan.outputs * points);
    this.image = engine.allocate(plan.slots.length * points);
    const lattice = latticeScalars(mesh.options);
    this.routine = engine.routine(plan.linearisation, lattice);
    const jacobian = engine.routine(plan.jacobian, lattice);
    this.multiply = engine.batch(this.jobs(jacobian, plan.block, this.work, this.image)).run;
    this.preconditioner = new Preconditioner(engine, plan.sweep, mesh, plan.ghosts.closures);
    const none = new Float64Array(points);
    const valuesAt = (slot: number): Float64Array =>
      slot < 0 ? none : this.linearisation.values.subarray(slot * points, (slot + 1) * points);
    this.operators = plan.own.map(({ second, first, potential }) => ({
      second: second.map(valuesAt),
      first: first.map(valuesAt),
      potential: valuesAt(potential),
    }));
  }

  /** The unknowns in the state that the domain shows. */
  read(): Float64Array {
    this.exchange('from the state');
    return this.plan.block.read(this.work);
  }

  /** Restores the ghost zones of the unknowns, which the grid fills by its own conditions. */
  complete(): void {
    this.exchange('from the state');
    this.plan.ghosts.fill(this.work.values, false);
    this.exchange('to the state');
  }

  /** Leaves the solution, with its ghost zones, in the state that the domain shows. */
  solve(time: number, guess: Float64Array): void {
    const { domain, plan, work, preconditioner, operators } = this;
    const { engine, current } = domain.state;
    const { tolerance = 1e-7, name = 'the elliptic solve', advice, onSolve } = this.options;
    const roundOff = 100 * Number.EPSILON * Math.max(...plan.block.box.upper) ** 2 * maxNorm(guess);
    const jobs = this.jobs(this.routine, domain.mesh.block, current, this.linearisation);
    this.routine.set({ t: time });
    let isScaled = false;

    // Each Jacobian is asked for, and the iteration ends, where the residual was last evaluated.
    const { iterations, linearIterations } = newtonKrylov({
      guess,
      tolerance: Math.max(tolerance, roundOff),
      maxIterations: 20,
      name: `at t = ${Number(time.toPrecision(6))}, ${name}`,
      advice: advice ?? 'Try a better first guess, or check that the equations are elliptic',
      residual: (unknowns) => {
        plan.block.write(work, unknowns);
        plan.ghosts.fill(work.values, false);
        this.exchange('to the state');
        runOnce(engine, jobs);
        if (!isScaled) preconditioner.rescale(operators);
        isScaled = true;
        return product(this.linearisation.values, preconditioner.scales);
      },
      linearise: () => {
        preconditioner.discretise(operators);
        return {
          apply: (direction) => {
            plan.block.write(work, direction);
            plan.ghosts.fill(work.values, true);
            this.multiply();
            return product(this.image.values, preconditioner.scales);
          },
          precondition: (defect) => preconditioner.apply(defect),
          tolerance: plan.isLinear ? 1e-11 : 1e-3,
          maxIterations: 60,
          restart: 20,
        };
      },
    });
    onSolve?.({ newtonSteps: iterations, cycles: linearIterations });
  }

  /** Copies the unknowns, with their ghost zones. */
  private exchange(direction: 'to the state' | 'from the state'): void {
    const { mesh, state } = this.domain;
    const { block, slots } = this.plan;
    const { lower, upper } = block.outer;
    const [own, shared] = [this.work.values, state.current.values];
    slots.forEach((slot, component) => {
      for (let k = lower[2]; k < upper[2]; k++) {
        for (let j = lower[1]; j < upper[1]; j++) {
          const here = block.indexOf(component, 0, j, k);
          const there = mesh.block.indexOf(slot, 0, j, k);
          if (direction === 'to the state') {
            for (let i = lower[0]; i < upper[0]; i++) shared[there + i] = own[here + i];
          } else {
            for (let i = lower[0]; i < upper[0]; i++) own[here + i] = shared[there + i];
          }
        }
      }
    });
  }

  /** Calls that read a block and write a dense array. */
  private jobs(routine: Routine, block: Block, from: Storage, to: Storage): Job[] {
    const { points, state } = this.domain;
    const [nx, ny] = sizeOf(block.box);
    return tiles(block.box, state.engine.threads).map((tile) => {
      const start = nx * (tile.lower[1] + ny * tile.lower[2]);
      const strides = [points, 1, nx, nx * ny] as const;
      const arrays = {
        [STATE]: block.view(from, tile.lower),
        [RESULT]: { storage: to, start, strides },
        [LINEARISATION]: { storage: this.linearisation, start, strides },
      };
      return [{ routine, size: sizeOf(tile), origin: tile.lower, arrays }];
    });
  }
}
