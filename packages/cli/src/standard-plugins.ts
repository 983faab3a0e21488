import analysis from '@lapse/analysis';
import boundaries from '@lapse/boundaries';
import conformalField from '@lapse/conformal-field';
import core, { Registry } from '@lapse/core';
import critical from '@lapse/critical';
import dualFoliation from '@lapse/dual-foliation';
import formulations from '@lapse/formulations';
import gauges from '@lapse/gauges';
import grids from '@lapse/grids';
import horizons from '@lapse/horizons';
import initialData from '@lapse/initial-data';
import matter from '@lapse/matter';
import output from '@lapse/output';
import particles from '@lapse/particles';
import perturbations from '@lapse/perturbations';
import report from '@lapse/report';
import spectral from '@lapse/spectral';
import waves from '@lapse/waves';
import studies from '@lapse/studies';

/** The components that come with Lapse. */
export const standardRegistry = (): Registry =>
  new Registry([
    core,
    grids,
    formulations,
    matter,
    particles,
    gauges,
    boundaries,
    initialData,
    analysis,
    critical,
    horizons,
    waves,
    spectral,
    perturbations,
    conformalField,
    dualFoliation,
    output,
    report,
    studies,
  ]);
