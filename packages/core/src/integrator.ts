/** Time integrators are data, so that a grid can fuse each stage into its kernel. */

/**
 * `to = base + Σ weight × (register − base) + rate × Δt × RHS(from)`, in registers numbered from 0.
 * `to` may be any register but `from`, whose neighbouring points are still being read.
 */
export interface Stage {
  /** The time of `from`, as a fraction of the step. */
  readonly time: number;
  readonly from: number;
  readonly to: number;
  readonly base: number;
  readonly increments: readonly (readonly [register: number, weight: number])[];
  readonly rate: number;
}

/** A step starts from register 0. Afterwards, the last stage's `to` changes places with it. */
export interface Integrator {
  readonly order: number;
  readonly stages: readonly Stage[];
  /** Asks for steps whose error stays within a tolerance. No stage may then write to register 0. */
  readonly estimate?: {
    /** From the result of the step to a spare register, where it leaves a result of one order less. */
    readonly stage: Stage;
    readonly tolerance: number;
  };
}

export const registerCount = ({ stages }: Integrator): number =>
  1 + Math.max(...stages.map(({ to }) => to));

/** Carries out a stage on plain arrays, for state that is not on a grid. */
export function applyStage(
  { to, base, increments, rate }: Stage,
  registers: readonly Float64Array[],
  rates: ArrayLike<number>,
  step: number,
): void {
  for (let at = 0; at < rates.length; at++) {
    const start = registers[base][at];
    let change = rate * step * rates[at];
    for (const [register, weight] of increments)
      change += weight * (registers[register][at] - start);
    registers[to][at] = start + change;
  }
}

/** Ends a step: the register that holds the result becomes register 0. */
export function finishStep<Register>({ stages }: Integrator, registers: Register[]): void {
  const { to } = stages[stages.length - 1];
  [registers[0], registers[to]] = [registers[to], registers[0]];
}

const LIMIT_RESOLUTION = 1e-3;
const LARGEST_LIMIT = 100;

/** The product η Δt from which the integrator makes a solution of ∂t u = −η u grow. */
export function dampingLimit(integrator: Integrator): number {
  const registers = Array.from({ length: registerCount(integrator) }, () => new Float64Array(1));
  for (let step = LIMIT_RESOLUTION; step < LARGEST_LIMIT; step += LIMIT_RESOLUTION) {
    registers[0][0] = 1;
    for (const stage of integrator.stages)
      applyStage(stage, registers, [-registers[stage.from][0]], step);
    finishStep(integrator, registers);
    if (Math.abs(registers[0][0]) > 1) return step;
  }
  return Infinity;
}
