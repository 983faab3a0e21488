import { blaming, z, type Evolution, type Value } from '@lapse/core';
import { vertex, type Sample } from './vertex.js';

export const centralOptions = {
  of: z.string().describe('a quantity at the centre'),
  stride: z.int().positive().default(1).describe('steps between samples'),
};

/** Follows a quantity at the centre, against the proper time there, and keeps its extrema. */
export class CentralHistory {
  extrema: Sample[] = [];
  /** The last three samples. */
  recent: Sample[] = [];
  private clock?: [time: number, lapse: number, proper: number];
  private readonly read: () => number[];

  constructor(
    private readonly evolution: Evolution,
    label: string,
    private readonly options: z.output<z.ZodObject<typeof centralOptions>>,
  ) {
    const { system, domain } = evolution;
    const quantity = blaming(['analysis', label, 'of'], () => system.scalar(options.of));
    // A system without a lapse is taken to be in central proper time already.
    const lapse = system.scalar(system.environment.lookup('alpha', 0) ? 'alpha' : '1');
    const interpolate = domain.interpolator([quantity, lapse]);
    this.read = () => interpolate([[0, 0, 0]], evolution.time)[0];
  }

  /** Takes a sample if one is due; true if that revealed an extremum. */
  update(): boolean {
    const { steps, time, domain } = this.evolution;
    if (steps % this.options.stride > 0 || !domain.contains([0, 0, 0])) return false;
    const [value, lapse] = this.read();
    const proper = this.clock
      ? this.clock[2] + ((time - this.clock[0]) * (lapse + this.clock[1])) / 2
      : time;
    this.clock = [time, lapse, proper];
    this.recent = [...this.recent.slice(-2), [proper, value]];
    if (this.recent.length < 3) return false;
    const [before, middle] = this.recent.map(([, each]) => each);
    if ((middle - before) * (value - middle) >= 0) return false;
    this.extrema.push(vertex(this.recent));
    return true;
  }

  save(): Value {
    return [this.extrema, this.recent, this.clock ?? null];
  }

  restore(state: Value): void {
    const [extrema, recent, clock] = state as [Sample[], Sample[], typeof this.clock | null];
    [this.extrema, this.recent, this.clock] = [extrema, recent, clock ?? undefined];
  }
}
