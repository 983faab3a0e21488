import type { Discretisation, Domain, SavedParts, SavedState } from '@lapse/core';
import { span } from '@lapse/kernels';
import { UniformDomain } from '../uniform/domain.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { Crew } from './crew.js';
import { restoreHooksInParts, saveHooksInParts } from './hooks.js';

/** A uniform grid that every process holds and evolves whole, while its hooks divide their own work. */
export class ReplicatedDomain extends UniformDomain {
  readonly lead: NonNullable<Domain['lead']> = (work) => this.crew.lead(work);
  readonly caveat: string;

  /** `obstacle` is the reason why the grid is not cut. */
  constructor(choices: Discretisation, options: MeshOptions, obstacle: string) {
    super(choices, options, new Crew(choices.team));
    this.caveat = `only the particles are divided, and every process holds the whole grid: ${obstacle}`;
  }

  saveInParts(): SavedParts {
    return { fields: this.savedFields(), ...saveHooksInParts(this.hooks) };
  }

  /** Only the first process needs to have the saved state. */
  restoreInParts(parts: SavedParts): void {
    const { crew } = this;
    const [length] = crew.gather(parts.fields?.length ?? 0);
    const values =
      (crew.rank === 0 && parts.fields?.subarray(0, length)) || new Float64Array(length);
    const others = span(1, crew.size - 1).map((rank) => ({ rank, values }));
    (crew.rank === 0 ? crew.post(others, []) : crew.post([], [{ rank: 0, values }])).wait();
    this.restoreFields(values);
    restoreHooksInParts(this.hooks, parts, crew);
  }

  override restore(saved: SavedState): void {
    this.restoreInParts(saved);
  }
}
