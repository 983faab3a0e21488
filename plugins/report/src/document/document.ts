/** The report as one file that needs nothing else. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { DATA_ID, FORMAT_VERSION, type PlotData } from '../data.js';
import { markup, Markup } from './markup.js';
import { heading, resultsTable, type Standing } from './outcome.js';
import { STYLE } from './style.js';

const DATA_TAG = `<script id="${DATA_ID}" type="application/json">`;

export interface Assets {
  readonly script: string;
  readonly style: string;
}

export function loadAssets(): Assets {
  const { resolve } = createRequire(import.meta.url);
  const [library, libraryStyle, page] = [
    'uplot/dist/uPlot.iife.min.js',
    'uplot/dist/uPlot.min.css',
    '@lapse/report/page',
  ].map((name) => readFileSync(resolve(name), 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, ''));
  // Browsers hash a script after changing its line endings.
  return { script: `${library}\n${page}`.replaceAll('\r', ''), style: libraryStyle + STYLE };
}

export interface Report {
  readonly title: string;
  readonly standing: Standing;
  readonly plots: Omit<PlotData, 'format_version'>;
  readonly setUp: Markup;
}

export function documentOf(
  { title, standing, plots, setUp }: Report,
  { script, style }: Assets,
): string {
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'`;
  const json = JSON.stringify({ format_version: FORMAT_VERSION, ...plots }).replaceAll(
    '<',
    '\\u003c',
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(style)}</style>
</head>
<body>
${heading(title, standing)}
<main>
${resultsTable(standing)}
<section id="figures" hidden><h2>Figures</h2><div class="grid"></div></section>
<section id="fields" hidden><h2>Fields</h2></section>
<section id="series" hidden><h2>Time series</h2><div class="grid"></div></section>
${setUp}
</main>
${new Markup(DATA_TAG + json)}</script>
<script type="module">${new Markup(script)}</script>
</body>
</html>
`.text;
}

/** The plots of an earlier report, if there is one that can be read. */
export function plotsIn(path: string): PlotData | undefined {
  try {
    const plots = JSON.parse(readFileSync(path, 'utf8').split(DATA_TAG)[1].split('</script>')[0]);
    return plots.format_version === FORMAT_VERSION ? plots : undefined;
  } catch {
    return undefined;
  }
}
