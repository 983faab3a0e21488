/** The order at which an error falls between two resolutions, given as numbers of points. */
export async function convergenceOrder(
  errorAt: (points: number) => number | Promise<number>,
  [coarse, fine]: readonly [number, number],
): Promise<number> {
  const ratio = (await errorAt(coarse)) / (await errorAt(fine));
  return Math.log(Math.abs(ratio)) / Math.log(fine / coarse);
}
