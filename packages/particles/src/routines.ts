import { latticeScalars, type Portion } from '@lapse/grids/internal';
import type { Kernel, Routine, Scalars } from '@lapse/kernels';

/** One kernel for several tables at once: each has a routine, whose scalars describe it. */
export class Routines {
  private readonly routines: Routine[] = [];
  private common: Scalars = {};

  constructor(
    private readonly grid: Portion,
    readonly kernel: Kernel,
  ) {}

  /** The routine with this number, which has the given scalars from now on. */
  numbered(number: number, scalars: Scalars): Routine {
    const { engine, mesh } = this.grid;
    const fresh = (): Routine =>
      engine.routine(this.kernel, { ...latticeScalars(mesh.options), ...this.common });
    const routine = (this.routines[number] ??= fresh());
    routine.set(scalars);
    return routine;
  }

  set(scalars: Scalars): void {
    this.common = scalars;
    this.routines.forEach((routine) => routine.set(scalars));
  }
}
