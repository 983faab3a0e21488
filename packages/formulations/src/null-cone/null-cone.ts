import { component, equations } from '@lapse/core';

/**
 * Garfinkle (1995), equations 4 to 9, for ds² = −g ḡ du² − 2 g du dr + r² dΩ² and h = ∂(rφ)/∂r.
 * The grid covers the areal radii from 0 to that of one ingoing ray, `edge`, and so shrinks with it.
 */
export const nullCone = component({
  kind: 'formulation',
  name: 'null-cone',
  description:
    'A massless scalar field in spherical symmetry, on outgoing light cones; t is central proper time',
  create: () => ({
    equations: equations`
      fields h, edge, ray, hSum, logG, gSum, gbarEdge

      export arealRadius = x edge
      export phi = hSum / x
      g = exp(logG)
      gbar = 1 + gSum / x

      dx(hSum) = h
      dx(logG) = 4 pi (h - phi)**2 / x
      dx(gSum) = g - 1
      outermost(gbarEdge) = gbar

      # How fast ingoing rays cross the grid.
      inflow = (gbar - x gbarEdge) / (2 edge)
      dt(edge) = -gbarEdge / 2
      dt(h) = inflow d_x(h) + (g - gbar) (h - phi) / (2 arealRadius)
      # Each ingoing ray keeps its first radius as a label.
      dt(ray) = inflow d_x(ray)

      export maxSpeed = max(abs(inflow), 1 / (2 edge))
      export compactness = 1 - gbar / g
      # The Ricci scalar, where x = 0.
      export centralRicci = -2 pi (d_x(h) / edge)**2
    `,
    undamped: ['edge'],
  }),
});
