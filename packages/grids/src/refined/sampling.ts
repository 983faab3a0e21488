/**
 * Quantities on the points of the boxes. For an output, the first process asks the others for their
 * state, a part at a time. For an analysis, every process gets the values.
 */
import type { Patch, PatchReader } from '@lapse/core';
import type { Kernel, Routine, Storage, Triple } from '@lapse/kernels';
import { field, leavesOf, type Expr } from '@lapse/tensor';
import { Block } from '../blocks/block.js';
import { AXES, grow, intersect, pointsIn, sizeOf, triple, type Box } from '../blocks/box.js';
import { evaluateOn } from '../blocks/evaluate.js';
import type { Crew } from '../split/crew.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Hierarchy } from './hierarchy.js';
import type { Piece } from './level.js';
import type { Stepper } from './stepper.js';

interface Request {
  readonly level: number;
  readonly parent: number;
  readonly box: Box;
  /** The layers around the box that are needed too. */
  readonly ghosts: Triple;
}

function partsOf<Kind extends Piece>(
  pieces: readonly Kind[],
  { parent, box }: Request,
): [Kind, Box][] {
  return pieces
    .map((piece): [Kind, Box] => [piece, intersect(piece.box, box)])
    .filter(([piece, part]) => piece.parent === parent && pointsIn(part) > 0);
}

/** Copies the dense values on a part of a box among those on all of it. */
function insert(values: Float64Array, part: Box, all: Float64Array, box: Box): void {
  const [[width, depth, height], [nx, ny]] = [sizeOf(part), sizeOf(box)];
  const [i, j, k] = triple((a) => part.lower[a] - box.lower[a]);
  for (let row = 0; row < depth * height; row++) {
    const start = i + nx * (j + (row % depth) + ny * (k + Math.floor(row / depth)));
    all.set(values.subarray(row * width, (row + 1) * width), start);
  }
}

export const wholeOf = ({ level, coordinates, read }: PatchReader): Patch => ({
  level,
  coordinates,
  values: read(
    [0, 0, 0],
    triple((a) => coordinates[a].length),
  ),
});

export class Sampling {
  readonly kernels: Kernel[] = [];
  private readonly fillGhosts: (request: undefined) => void;
  private readonly requestState: (request: Request) => void;

  constructor(
    private readonly mesh: Mesh,
    private readonly hierarchy: Hierarchy,
    private readonly stepper: Stepper,
    private readonly crew: Crew,
  ) {
    this.fillGhosts = crew.jointly(() => stepper.fillGhosts());
    this.requestState = crew.offer((request: Request) => {
      const parcels = partsOf(hierarchy.levels[request.level].patches, request).map(
        ([{ block, registers }, part]) => ({
          rank: 0,
          values: block.read(registers[stepper.shown], grow(part, request.ghosts)),
        }),
      );
      crew.post(parcels, []).wait();
    });
  }

  readers(quantities: readonly Expr[]): (time: number) => PatchReader[] {
    const { mesh, hierarchy } = this;
    const kernel = mesh.scheme.evaluationKernel('quantities', quantities);
    this.kernels.push(kernel);
    const differentiates = leavesOf(quantities, 'field').some((leaf) => leaf !== field(leaf.name));
    const ghosts: Triple = differentiates ? mesh.scheme.ghosts : [0, 0, 0];
    return (time) => {
      if (differentiates) this.fillGhosts(undefined);
      return hierarchy.levels.flatMap(({ frame, boxes }, level) =>
        boxes.map((whole, parent) => ({
          level,
          coordinates: AXES.map((a) => mesh.coordinates(a, frame.lattice, whole)),
          read: (from, to) => {
            const [lower, upper] = [from, to].map((end) => triple((a) => whole.lower[a] + end[a]));
            const request = { level, parent, box: { lower, upper }, ghosts };
            return this.read(request, hierarchy.routine(kernel, level, time), quantities.length);
          },
        })),
      );
    };
  }

  private read(request: Request, routine: Routine, count: number): Float64Array[] {
    const { engine, levels } = this.hierarchy;
    const { pieces, patches } = levels[request.level];
    const values = Array.from({ length: count }, () => new Float64Array(pointsIn(request.box)));
    const keep = (outputs: Float64Array[], box: Box): void =>
      outputs.forEach((output, at) => insert(output, box, values[at], request.box));
    const evaluate = (block: Block, state: Storage, box: Box): void =>
      evaluateOn(engine, routine, count, { block, state, box }, (outputs) => keep(outputs, box));
    if (this.crew.isInStep) {
      const own = partsOf(patches, request).map(([{ block, registers }, box]) =>
        evaluateOn(
          engine,
          routine,
          count,
          { block, state: registers[this.stepper.shown], box },
          (outputs) => ({
            box,
            outputs: outputs.map((output) => new Float64Array(output)),
          }),
        ),
      );
      for (const { outputs, box } of this.crew.gather(own).flat()) keep(outputs, box);
      return values;
    }
    this.requestState(request);
    for (const [{ rank }, part] of partsOf(pieces, request)) {
      if (rank === 0) continue;
      const block = new Block(part, request.ghosts, this.mesh.block.components);
      const dense = new Float64Array(pointsIn(block.outer) * block.components);
      this.crew.post([], [{ rank, values: dense }]).wait();
      const state = engine.allocate(block.length);
      block.write(state, dense, block.outer);
      evaluate(block, state, part);
      state.free();
    }
    for (const [{ block, registers }, part] of partsOf(patches, request))
      evaluate(block, registers[this.stepper.shown], part);
    return values;
  }
}
