/** Derives the kernels of an elliptic solve on a uniform grid. No array of the grid is allocated here. */
import { InputError, type Equations, type Field, type System } from '@lapse/core';
import { Block, reduceFields, Scheme, type Mesh } from '@lapse/grids/internal';
import { entry, type Kernel } from '@lapse/kernels';
import {
  coordinates,
  divide,
  field,
  leavesOf,
  multiply,
  nodesOf,
  sum,
  TIME_AXIS,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import { boundaryNames, partialsOf, readStatement } from '../statement.js';
import { cellsOf, coarsenings, type Cells, type Coarsening } from './cells.js';
import { Ghosts, type Conditions } from './ghosts.js';
import { REMEMBERED } from './guesses.js';
import { hierarchyLength, type HierarchyPlan } from './hierarchy.js';
import { multigridKernels, type MultigridKernels } from './kernels.js';
import { KRYLOV_VECTORS } from './krylov.js';

/** The array that holds the residuals, and then the coefficients of the Jacobian. */
export const LINEARISATION = 'linearisation';

/** Two vectors each for the solver and the guesses, and the changes of four stages. */
const OTHER_VECTORS = 4 + 4 * REMEMBERED;

export class Plan implements HierarchyPlan {
  /** Holds the unknowns alone. */
  readonly block: Block;
  /** Where the state keeps each of them. */
  readonly slots: readonly number[];
  readonly conditions: Conditions;
  /** Of the unknowns in the state. */
  readonly ghosts: Ghosts;
  /** Holds the linearisation. */
  readonly outputs: Block;
  /** Where in it each component finds the coefficients of its own derivatives, as levels take them. */
  readonly own: readonly (readonly number[])[];
  readonly isLinear: boolean;
  /** Whether those coefficients depend on the position alone. */
  readonly isStatic: boolean;
  readonly linearisation: Kernel;
  readonly jacobian: Kernel;
  readonly kernels: MultigridKernels;
  readonly axes: readonly number[];
  readonly cells: readonly Cells[];
  readonly coarsenings: readonly Coarsening[][];

  constructor(mesh: Mesh, system: System, equations: Equations, unknowns: readonly Field[]) {
    const statement = readStatement(system.scope(equations, boundaryNames()), unknowns);
    if (statement.guess.size > 0)
      throw new InputError('on a grid, the initial data give the guess');
    const scheme = new Scheme(unknowns, mesh.scheme.options);
    const { axes, components } = scheme;
    const names = components.map(({ name }) => name);
    const { reduce } = reduceFields(system.fields, mesh.options.symmetry);
    const residuals = names.map((name) =>
      reduce(system.eliminateTime(statement.solve.get(name) ?? ZERO)),
    );
    const isUnknown = (leaf: Expr): boolean => leaf.op === 'field' && names.includes(leaf.name);
    const partials = partialsOf(residuals, isUnknown);

    const operators = names.map((name, component) => {
      const of = (order: number, axis = 0): Expr => {
        const [x, y, z] = [0, 0, 0].with(axis, order);
        const wanted = field(name, [x, y, z, 0]);
        const found = partials.find((each) => each.equation === component && each.leaf === wanted);
        return found?.coefficient ?? ZERO;
      };
      const second = axes.map((axis) => of(2, axis));
      if (second.length === 0 || second.includes(ZERO)) {
        throw new InputError(
          `solve(${name}) needs second derivatives of ${name} along every axis of the grid`,
        );
      }
      // Divided by the trace of its principal part, an equation varies least from point to point.
      const scaled = (term: Expr): Expr => divide(term, sum(second));
      return { scaled, own: [of(0), ...axes.flatMap((a) => [of(2, a), of(1, a)])].map(scaled) };
    });
    const outputs = residuals.map((residual, n) => operators[n].scaled(residual));
    const slotOf = (value: Expr): number => {
      if (!outputs.includes(value, names.length)) outputs.push(value);
      return outputs.indexOf(value, names.length);
    };
    this.own = operators.map(({ own }) => own.map(slotOf));
    this.isStatic = !nodesOf(outputs.slice(names.length)).some(
      (node) => node.op === 'field' || node === coordinates[TIME_AXIS],
    );
    const products = operators.map(({ scaled }, component) =>
      sum(
        partials.flatMap(({ equation, leaf, coefficient }) => {
          if (equation !== component) return [];
          const value = scaled(coefficient);
          const factor = value.op === 'constant' ? value : entry(LINEARISATION, slotOf(value));
          return multiply(factor, leaf);
        }),
      ),
    );
    const coefficients = partials.map(({ coefficient }) => coefficient);
    this.isLinear = !leavesOf(coefficients, 'field').some(isUnknown);

    const { box } = mesh.block;
    this.block = new Block(box, scheme.ghosts, names.length);
    this.outputs = new Block(box, [0, 0, 0], outputs.length);
    this.slots = names.map((name) => mesh.scheme.slotOf(name));
    this.conditions = { components, statement, reduce };
    this.ghosts = new Ghosts(mesh, this.conditions, mesh.block, this.slots);
    this.linearisation = mesh.scheme.evaluationKernel('elliptic residual', outputs);
    this.jacobian = scheme.evaluationKernel('elliptic Jacobian', products);
    this.kernels = multigridKernels(axes);
    this.axes = axes;
    this.cells = [0, 1, 2].map((axis) => cellsOf(mesh, axis));
    this.coarsenings = coarsenings(this.cells, axes);
  }

  /** About the most memory that the solver takes. */
  get bytes(): number {
    const vectors = (KRYLOV_VECTORS + OTHER_VECTORS) * this.block.length;
    const levels = this.slots.length * hierarchyLength(this);
    return (vectors + levels + this.outputs.length) * Float64Array.BYTES_PER_ELEMENT;
  }
}
