import type { Call, Engine, Kernel, Storage } from '@lapse/kernels';
import type { Box } from '../blocks/box.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Crew } from './crew.js';

/** What this process holds of a grid without refinement, for hooks that work on the grid's own arrays. */
export interface Portion {
  /** Its block has this process's points. */
  readonly mesh: Mesh;
  readonly crew: Crew;
  /** The points of each process, unless each holds them all. */
  readonly pieces?: readonly Box[];
  /** Those that are added are compiled with the domain's own. */
  readonly kernels: Kernel[];
  readonly engine: Engine;
  /** The state that the domain shows. */
  readonly current: Storage;
  /** Gives a way to change the shown state tile by tile, and to renew its ghosts. All processes take part. */
  writer(work: (tile: Box) => Call[]): (time: number) => void;
}
