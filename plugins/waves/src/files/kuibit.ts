/** The text files of the Einstein Toolkit, as kuibit reads them. There Ψ₄ = +ḧ, with no factor of r. */
import { join } from 'node:path';
import { component, z, type Evolution } from '@lapse/core';
import { enabled, replaceText, safeName } from '@lapse/output/internal';
import { measuredModes } from '../infinity.js';
import { modesOf } from '../modes.js';
import { detectorsOf } from '../waves.js';
import { atTheEnd, horizonRows, labelsOf, requireRecords, signalRows } from './records.js';

const HORIZON_COLUMNS = [
  'cctk_time',
  'centroid_x',
  'centroid_y',
  'centroid_z',
  'area',
  'm_irreducible',
];

const tableOf = (header: readonly string[], rows: readonly number[][]): string =>
  [...header.map((line) => `# ${line}`), ...rows.map((row) => row.join('\t')), ''].join('\n');

function writeWaves({ setup }: Evolution, folder: string): void {
  for (const { label, recordings } of detectorsOf(setup)) {
    for (const recording of recordings) {
      const waveform = measuredModes(recording);
      modesOf(waveform).forEach(([l, m], at) => {
        const name = `mp_psi4_l${l}_m${m}_r${recording.radius.toFixed(2)}.asc`;
        const rows = signalRows(waveform.times, waveform.signals[at]);
        replaceText(join(folder, safeName(label), name), tableOf([], rows));
      });
    }
  }
}

function writeHorizons(evolution: Evolution, folder: string): void {
  labelsOf(evolution.setup, 'horizon').forEach((label, at) => {
    const rows = horizonRows(evolution, label, ['centre', 'area', 'irreducible_mass']);
    const header = HORIZON_COLUMNS.map((name, column) => `column  ${column + 1} = ${name}`);
    if (rows.length > 0)
      replaceText(join(folder, `BH_diagnostics.ah${at + 1}.gp`), tableOf(header, rows));
  });
}

export const kuibit = component({
  kind: 'output',
  name: 'kuibit',
  description:
    'Ψ₄ on each sphere and the horizons, in the layout of the Einstein Toolkit, under kuibit/',
  options: z.object({ enabled }),
  create({ enabled }, { setup }) {
    if (enabled) requireRecords(setup);
    return {
      attach() {
        if (!enabled || !setup.directory) return;
        const folder = join(setup.directory, 'kuibit');
        atTheEnd(setup, 'the files for kuibit', (evolution) => {
          writeWaves(evolution, folder);
          writeHorizons(evolution, folder);
        });
      },
    };
  },
});
