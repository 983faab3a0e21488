/** The HDF5 files of the SXS collaboration, in the NRAR layout. There Ψ₄ = −ḧ, and M is scaled out. */
import { join } from 'node:path';
import { component, InputError, z, type Evolution } from '@lapse/core';
import { enabled, loadHdf5, safeName, type Group, type Hdf5 } from '@lapse/output/internal';
import type { Detector } from '../detector.js';
import { mapParts, modesOf } from '../modes.js';
import { detectorsOf } from '../waves.js';
import { atTheEnd, horizonRows, labelsOf, requireRecords, signalRows } from './records.js';

const HORIZON_GROUPS = ['AhA.dir', 'AhB.dir', 'AhC.dir'];
const HORIZON_RESULTS = {
  ArealMass: 'irreducible_mass',
  ChristodoulouMass: 'mass',
  CoordCenterInertial: 'centre',
  DimensionfulInertialSpin: 'angular_momentum',
};

function writeRows(group: Group, name: string, rows: readonly number[][]): void {
  const data = Float64Array.from(rows.flat());
  group.create_dataset({ name: `${name}.dat`, data, shape: [rows.length, rows[0].length] });
}

function writeWaves(
  hdf5: Hdf5,
  folder: string,
  { radiation, extrapolation, mass }: Detector,
): void {
  if (!radiation) return;
  const unit = mass || 1;
  // The perturbative correction removes the first power of 1/r, as a polynomial of degree 1 does.
  const degree = extrapolation === 'perturbative' ? 1 : extrapolation;
  const groupName = degree > 0 ? `Extrapolated_N${degree}.dir` : 'OutermostExtraction.dir';
  const files = [
    { name: 'rhOverM', waveform: radiation.strain, factor: 1 / unit, DataType: 1 },
    { name: 'rMPsi4', waveform: radiation.psi4, factor: -unit, DataType: 3 },
  ];
  for (const { name, waveform, factor, DataType } of files) {
    hdf5.write(join(folder, `${name}_Asymptotic_GeometricUnits.h5`), (root) => {
      const group = root.create_group(groupName);
      const attributes = { FrameType: 1, DataType, RIsScaledOut: 1, MIsScaledOut: 1 };
      for (const [key, value] of Object.entries(attributes))
        group.create_attribute(key, value, [], '<i');
      const times = waveform.times.map((time) => time / unit);
      modesOf(waveform).forEach(([l, m], at) => {
        const scaled = mapParts(waveform.signals[at], (part) =>
          part.map((value) => factor * value),
        );
        writeRows(group, `Y_l${l}_m${m}`, signalRows(times, scaled));
      });
    });
  }
}

function fillHorizons(root: Group, evolution: Evolution, labels: readonly string[]): void {
  labels.forEach((label, at) => {
    const spins = label ? horizonRows(evolution, label, ['mass', 'angular_momentum']) : [];
    if (spins.length === 0) return;
    const group = root.create_group(HORIZON_GROUPS[at]);
    for (const [name, result] of Object.entries(HORIZON_RESULTS))
      writeRows(group, name, horizonRows(evolution, label, [result]));
    const chi = spins.map(([time, mass, ...spin]) => [
      time,
      ...spin.map((part) => part / mass ** 2),
    ]);
    writeRows(group, 'chiInertial', chi);
  });
}

export const sxs = component({
  kind: 'output',
  name: 'sxs',
  description: 'The strain and Ψ₄ at infinity and the horizons, in the layout of SXS, under sxs/',
  options: z.object({
    enabled,
    horizons: z
      .array(z.string())
      .max(3)
      .optional()
      .describe(
        'the analyses written as AhA, AhB and AhC, or "" for none; by default the first three',
      ),
  }),
  create({ enabled, horizons }, { setup }) {
    if (enabled) requireRecords(setup);
    const known = labelsOf(setup, 'horizon');
    const labels = horizons ?? known.slice(0, HORIZON_GROUPS.length);
    const unknown = labels.find((label) => label && !known.includes(label));
    if (unknown) throw new InputError(`there is no horizon analysis "${unknown}"`, [['horizons']]);
    return {
      async attach() {
        if (!enabled || !setup.directory) return;
        const [hdf5, folder] = [await loadHdf5(), join(setup.directory, 'sxs')];
        atTheEnd(setup, 'the SXS files', (evolution) => {
          for (const detector of detectorsOf(setup))
            writeWaves(hdf5, join(folder, safeName(detector.label)), detector);
          if (labels.length > 0)
            hdf5.write(join(folder, 'Horizons.h5'), (root) =>
              fillHorizons(root, evolution, labels),
            );
        });
      },
    };
  },
});
