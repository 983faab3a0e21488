/** The 3+1 view: the names through which formulations, gauges, matter and analyses meet. */
import { equations, mapTensor, sum, type Environment, type Tensor } from '@lapse/tensor';

/** What follows from `gamma_ij` and `K_ij`. A formulation may export cheaper forms of these. */
export const derivedQuantities = equations`
  metric gamma
  export K = K^i_i
  export Khat = K
  export Gamma^k = gamma^ij christoffel(gamma)^k_ij
  export hamiltonian = gamma^ij ricci(gamma)_ij + K**2 - K_ij K^ij - 16 pi rho
  export momentum_i = gamma^jk (D_j(K_ki) - D_i(K_jk)) - 8 pi S_i
`;

export const VIEW_CONSTRAINTS = [
  ['hamiltonian', 0],
  ['momentum', 1],
] as const;

export const vacuum = equations`
  export rho = 0
  export S_i = 0
  export S_ij = 0
`;

export const flatSpace = equations`
  export gamma_ij = delta_ij
  export K_ij = 0
  export alpha = 1
  export beta^i = 0
`;

/** The sum of every source's `rho`, `S_i` and `S_ij`; `empty` gives their shapes. */
export function totalStressEnergy(
  empty: Environment,
  sources: readonly { exports: Environment; suffix: string }[],
): Environment {
  return {
    names: () => empty.names(),
    lookup(name, rank) {
      const shape = empty.lookup(name, rank);
      if (!shape) return undefined;
      const parts = sources.flatMap(
        ({ exports, suffix }): Tensor | [] => exports.lookup(name + suffix, rank) ?? [],
      );
      if (parts.some(({ slots }) => slots.some(({ up }) => up))) {
        throw new TypeError(`matter must export ${name} with lower indices`);
      }
      let at = -1;
      return mapTensor(shape, () => (at++, sum(parts.map(({ components }) => components[at]))));
    },
  };
}
