/** The stable TOV stars of one polytrope, by their baryon mass. */
import { InputError } from '@lapse/core';
import { findRoot } from '@lapse/numerics';
import { tovStructure, type TovStructure } from '../tov-structure.js';
import type { Polytrope } from './thin-sandwich.js';

export interface IsolatedStar extends TovStructure {
  /** The specific enthalpy at the centre, less 1. */
  readonly central: number;
}

export const densityOf = ({ k, index }: Polytrope, excess: number): number =>
  (Math.max(excess, 0) / (k * (index + 1))) ** index;

/** The central enthalpies searched, less 1. */
const [LIGHTEST, DENSEST] = [1e-9, 4];

export class StableBranch {
  readonly heaviest: IsolatedStar;

  constructor(private readonly polytrope: Polytrope) {
    const slope = (log: number): number =>
      this.starAt(log + 1e-3).baryonMass - this.starAt(log - 1e-3).baryonMass;
    let upper = Math.log(1e-6);
    if (!(polytrope.index < 3 && slope(upper) > 0))
      throw new InputError('no star is stable unless Γ is above 4/3');
    while (upper < Math.log(DENSEST) && slope(upper) > 0) upper += 1;
    this.heaviest = this.starAt(findRoot(slope, upper - 1, upper, 1e-4));
  }

  /** Beyond the greatest mass, the heaviest star. */
  withBaryonMass(mass: number): IsolatedStar {
    if (mass >= this.heaviest.baryonMass) return this.heaviest;
    const gap = (log: number): number => Math.log(this.starAt(log).baryonMass / mass);
    if (gap(Math.log(LIGHTEST)) > 0)
      throw new InputError(`a star of baryon mass ${mass} is too light for this polytrope`);
    return this.starAt(findRoot(gap, Math.log(LIGHTEST), Math.log(this.heaviest.central), 1e-9));
  }

  private starAt(logCentral: number): IsolatedStar {
    const { polytrope } = this;
    const central = Math.exp(logCentral);
    const star = tovStructure(polytrope.k, 1 + 1 / polytrope.index, densityOf(polytrope, central));
    if (!star) throw new InputError('stars of this polytrope have no surface');
    return { ...star, central };
  }
}
