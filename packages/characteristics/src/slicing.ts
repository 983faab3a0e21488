import { flatValues, type System } from '@lapse/core';
import {
  call,
  divide,
  evaluate,
  leavesOf,
  negate,
  substituteFields,
  withRespectTo,
  ZERO,
  type Expr,
} from '@lapse/tensor';

/** α √f for a slicing ∂t α = −α² f K + …: the speed of its waves in proper length per time. */
export function slicingSpeed(system: System): Expr {
  const rate = system.rates.get('alpha');
  if (!rate) return ZERO;
  const trace = system.scalar('Khat');
  // Any component of the curvature will do, if its factor in the trace cannot vanish.
  const flat = flatValues(system);
  const inFlatSpace = substituteFields((name) => flat.get(name));
  const slope = leavesOf([trace], 'field')
    .map((leaf) => withRespectTo(leaf))
    .find((each) => evaluate([inFlatSpace(each(trace))], { x: 1, y: 0, z: 0, t: 0 })[0] > 0.5);
  return slope ? call('sqrt', call('max', 0, negate(divide(slope(rate), slope(trace))))) : ZERO;
}
