/** Derives the kernels of an elliptic solve on a uniform grid. Nothing is allocated here. */
import { InputError, type Equations, type Field, type System } from '@lapse/core';
import { Block, reduceFields, Scheme, type Mesh } from '@lapse/grids/internal';
import { entry, type Kernel } from '@lapse/kernels';
import { field, leavesOf, multiply, sum, ZERO, type Expr } from '@lapse/tensor';
import { boundaryNames, partialsOf, readStatement } from '../statement.js';
import { Ghosts } from './ghosts.js';
import { sweepKernel } from './level.js';

/** The array that holds the residuals, and then the coefficients of the Jacobian. */
export const LINEARISATION = 'linearisation';

/** Where in that array a component finds the coefficients of its own derivatives; −1 for none. */
export interface OwnSlots {
  readonly second: readonly number[];
  readonly first: readonly number[];
  readonly potential: number;
}

export class Plan {
  /** Holds the unknowns alone. */
  readonly block: Block;
  /** Where the state keeps each of them. */
  readonly slots: readonly number[];
  readonly ghosts: Ghosts;
  readonly outputs: number;
  readonly own: readonly OwnSlots[];
  readonly isLinear: boolean;
  readonly linearisation: Kernel;
  readonly jacobian: Kernel;
  readonly sweep: Kernel;

  constructor(
    readonly mesh: Mesh,
    system: System,
    equations: Equations,
    unknowns: readonly Field[],
  ) {
    const statement = readStatement(system.scope(equations, boundaryNames()), unknowns);
    if (statement.guess.size > 0)
      throw new InputError('on a grid, the initial data give the guess');
    const scheme = new Scheme(unknowns, mesh.scheme.options);
    const names = scheme.components.map(({ name }) => name);
    const { reduce } = reduceFields(system.fields, mesh.options.symmetry);
    const residuals = names.map((name) =>
      reduce(system.eliminateTime(statement.solve.get(name) ?? ZERO)),
    );
    const isUnknown = (leaf: Expr): boolean => leaf.op === 'field' && names.includes(leaf.name);
    const partials = partialsOf(residuals, isUnknown);
    const coefficients = partials.map(({ coefficient }) => coefficient);

    this.block = new Block(mesh.block.box, scheme.ghosts, names.length);
    this.slots = names.map((name) => mesh.scheme.slotOf(name));
    this.ghosts = new Ghosts(mesh, scheme, this.block, statement, reduce);
    this.outputs = names.length + partials.length;
    this.isLinear = !leavesOf(coefficients, 'field').some(isUnknown);
    this.own = names.map((name, component) => {
      const slotOf = (order: number, axis = 0): number => {
        const [x, y, z] = [0, 0, 0].with(axis, order);
        const wanted = field(name, [x, y, z, 0]);
        const at = partials.findIndex(
          ({ equation, leaf }) => equation === component && leaf === wanted,
        );
        return at < 0 ? at : names.length + at;
      };
      const [first, second] = [1, 2].map((order) => scheme.axes.map((axis) => slotOf(order, axis)));
      if (second.length === 0 || second.includes(-1)) {
        throw new InputError(
          `solve(${name}) needs second derivatives of ${name} along every axis of the grid`,
        );
      }
      return { second, first, potential: slotOf(0) };
    });

    const products = names.map((_, component) =>
      sum(
        partials.flatMap(({ equation, leaf }, at) =>
          equation === component ? multiply(entry(LINEARISATION, names.length + at), leaf) : [],
        ),
      ),
    );
    this.linearisation = mesh.scheme.evaluationKernel('elliptic residual', [
      ...residuals,
      ...coefficients,
    ]);
    this.jacobian = scheme.evaluationKernel('elliptic Jacobian', products);
    this.sweep = sweepKernel(scheme.axes);
  }
}
