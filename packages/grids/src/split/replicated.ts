import type { Discretisation, Domain, SavedState } from '@lapse/core';
import { span } from '@lapse/kernels';
import { UniformDomain } from '../uniform/domain.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { Crew } from './crew.js';

/** A uniform grid that every process holds and evolves whole, while its hooks divide their own work. */
export class ReplicatedDomain extends UniformDomain {
  readonly lead: NonNullable<Domain['lead']> = (work) => this.crew.lead(work);

  constructor(choices: Discretisation, options: MeshOptions) {
    super(choices, options, new Crew(choices.team));
  }

  /** Only the first process needs to have the saved state. */
  override restore(saved: SavedState): void {
    const { crew } = this;
    const [lengths] = crew.gather(
      Object.entries(saved).map(([name, { length }]) => [name, length] as const),
    );
    const arrays = lengths.map(([name, length]) => {
      const values = crew.rank === 0 ? saved[name] : new Float64Array(length);
      const others = span(1, crew.size - 1).map((rank) => ({ rank, values }));
      (crew.rank === 0 ? crew.post(others, []) : crew.post([], [{ rank: 0, values }])).wait();
      return [name, values];
    });
    super.restore(Object.fromEntries(arrays));
  }
}
