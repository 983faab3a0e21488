/** Takes steps, and keeps their estimated errors within the tolerance of the integrator. */
import { InputError, located, RunError } from '../errors.js';
import type { Domain } from '../grid.js';
import { dampingLimit, type Integrator } from '../integrator.js';
import type { System } from '../system/assemble.js';
import { stiffestDamping } from '../system/damping.js';
import type { Setup } from './setup.js';

const SAFETY = 0.9;
/** The most by which one estimate changes the step. */
const LARGEST_CHANGE = 5;

const brief = (time: number): number => Number(time.toPrecision(6));

export class StepControl {
  /** The step that the last estimate suggests. */
  proposal?: number;

  constructor(
    private readonly domain: Domain,
    private readonly integrator: Integrator,
  ) {
    if (!integrator.estimate || domain.tryStep) return;
    const cause = `${domain.description} cannot take a step back, as a tolerance needs`;
    throw located(new InputError(cause, [['time', 'tolerance'], ['grid']]));
  }

  /** Returns the number of point updates, or nothing if the step must be tried again, shorter. */
  take(time: number, step: number): number | undefined {
    const { domain, integrator } = this;
    if (!(time + step > time)) {
      const cause = 'the solution or its speeds grow without bound';
      throw new RunError(`the time step has shrunk to nothing at t = ${brief(time)}: ${cause}`);
    }
    if (!integrator.estimate || !domain.tryStep) return domain.step(time, step);
    const { tolerance } = integrator.estimate;
    const error = domain.tryStep(time, step, tolerance);
    const change = SAFETY * (tolerance / error) ** (1 / integrator.order) || 0;
    this.proposal = step * Math.min(LARGEST_CHANGE, Math.max(1 / LARGEST_CHANGE, change));
    return error <= tolerance ? domain.points : undefined;
  }
}

/** Gives a check that throws the reason, if the equations say that they have broken down. */
export function breakdownCheck(system: System, domain: Domain): (time: number) => void {
  const named = system.members.flatMap(({ set }) =>
    Object.entries(set.breakdowns ?? {}).map(([name, reason]) => [
      name + (set.suffix ?? ''),
      reason,
    ]),
  );
  if (named.length === 0) return () => {};
  const reduce = domain.reducer(named.map(([name]) => system.scalar(name)));
  return (time) => {
    const at = reduce(time).findIndex(({ min }) => !(min > 0));
    if (at >= 0) throw new RunError(`at t = ${brief(time)}, ${named[at][1]}`);
  };
}

/** Gives a check that warns, once, of a step that is too long for a damping term of the equations. */
export function dampingCheck({
  system,
  domain,
  integrator,
  events,
}: Setup): (step: number) => void {
  const damping = !integrator.estimate && !domain.dividesSteps && stiffestDamping(system);
  if (!damping) return () => {};
  const { member, field, rate } = damping;
  let longest = dampingLimit(integrator) / rate;
  return (step) => {
    if (step <= longest) return;
    const [shownRate, taken, stable] = [rate, step, longest].map((x) => Number(x.toPrecision(3)));
    const cause = `${member.kind} "${member.name}" damps ${field.name} at the rate ${shownRate}`;
    const advice = 'lower the rate or the step, or on a refined grid its subcycling';
    events.emit(
      'notice',
      `warning: the time step ${taken} is unstable: ${cause}, which needs a step well below ${stable}; ${advice}`,
    );
    longest = Infinity;
  };
}
