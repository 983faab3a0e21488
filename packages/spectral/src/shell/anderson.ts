/** Accelerates x ← x − g(x) (Anderson 1965). For a linear g this is GMRES. */
import { addScaled, dot, maxNorm, norm } from '@lapse/numerics';

export class Anderson {
  /** Changes of x, combined so that the changes of g that they bring are orthonormal. */
  private readonly history: { x: Float64Array; g: Float64Array }[] = [];
  private readonly spare: Anderson['history'] = [];
  private last?: Anderson['history'][number];

  constructor(private readonly length: number) {}

  forget(): void {
    this.spare.push(...this.history.splice(0), ...(this.last ? [this.last] : []));
    this.last = undefined;
  }

  /** Overwrites x with the next iterate, and g with the error that was left; returns its size. */
  improve(x: Float64Array, g: Float64Array): number {
    const { last, length } = this;
    this.last = this.spare.pop() ?? { x: new Float64Array(length), g: new Float64Array(length) };
    this.last.x.set(x);
    this.last.g.set(g);
    if (last) {
      addScaled(last.x, -1, x);
      addScaled(last.g, -1, g);
      this.reduce(last.x, last.g);
      const scale = 1 / (norm(last.g) || Infinity);
      for (let at = 0; at < length; at++) {
        last.x[at] *= scale;
        last.g[at] *= scale;
      }
      this.history.push(last);
    }
    this.reduce(x, g);
    addScaled(x, -1, g);
    return maxNorm(g);
  }

  private reduce(x: Float64Array, g: Float64Array): void {
    for (const change of this.history) {
      const overlap = dot(change.g, g);
      addScaled(g, -overlap, change.g);
      addScaled(x, -overlap, change.x);
    }
  }
}
