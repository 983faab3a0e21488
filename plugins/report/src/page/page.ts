/** The script of the report. Text and tables are in the page already; this adds the plots. */
import { DATA_ID, LIVE_MARK, type PackedFigure, type PlotData, type Slices } from '../data.js';
import { FieldsCard } from './fields-card.js';
import { FigureCard } from './figure-card.js';

const POLLING_INTERVAL = 1000;

const sectionOf = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const cards = new Map<string, FigureCard>();
let fields: { layout: string; card: FieldsCard } | undefined;

function showFigures(id: string, figures: readonly PackedFigure[]): void {
  const section = sectionOf(id);
  const grid = section.lastElementChild as HTMLElement;
  section.hidden = figures.length === 0;
  const shown = figures.map((figure) => {
    const key = `${id} ${figure.title}`;
    const card = cards.get(key) ?? new FigureCard(figure);
    cards.set(key, card);
    if (!card.element.isConnected) grid.append(card.element);
    card.update(figure);
    return card.element;
  });
  for (const child of Array.from(grid.children))
    if (!shown.includes(child as HTMLElement)) child.remove();
}

function showSlices(slices: Slices | undefined): void {
  const section = sectionOf('fields');
  section.hidden = !slices?.frames.length;
  if (!slices || section.hidden) return;
  const layout = String([slices.quantities, slices.axes]);
  if (fields?.layout !== layout) {
    fields?.card.element.remove();
    fields = { layout, card: new FieldsCard(slices) };
    section.append(fields.card.element);
  }
  fields.card.update(slices);
}

function showPlots(source: Document): void {
  const data: PlotData = JSON.parse(source.getElementById(DATA_ID)?.textContent ?? '');
  showFigures('figures', data.figures);
  showSlices(data.slices);
  showFigures('series', data.series);
}

/** Takes over what has changed in a newer report, and leaves the reader's place and choices alone. */
function adopt(fresh: Document): void {
  showPlots(fresh);
  for (const part of Array.from(fresh.querySelectorAll('[data-fresh]'))) {
    const old = sectionOf(part.id);
    if (old.textContent !== part.textContent) old.replaceWith(part);
  }
}

async function follow(): Promise<never> {
  let version = '';
  for (;;) {
    await new Promise((resume) => setTimeout(resume, POLLING_INTERVAL));
    // The server may be away for a while.
    const response = await fetch(location.href, { headers: { 'If-None-Match': version } }).catch(
      () => {},
    );
    const tag = response?.ok && response.headers.get('ETag');
    const text = tag && (await response.text().catch(() => ''));
    if (!text) continue;
    version = tag;
    adopt(new DOMParser().parseFromString(text, 'text/html'));
  }
}

showPlots(document);
if (document.querySelector(`meta[name="${LIVE_MARK}"]`)) void follow();
