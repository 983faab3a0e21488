export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f9; --card: #fff; --ink: #1b2130; --soft: #636c80;
  --rule: #e2e5ec; --accent: #3b5bdb; --good: #137a4b; --bad: #c42b3c; --open: #9a6400;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11141b; --card: #1a1f2a; --ink: #e6e9f0; --soft: #97a0b5; --rule: #2b3242;
    --accent: #8aa2ff; --good: #55d394; --bad: #ff8490; --open: #f0bb54; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; padding: 32px 24px 64px; max-width: 1200px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 6px 0 10px; font-size: 28px; line-height: 1.2; font-weight: 650; letter-spacing: -0.015em; }
h2 { margin: 30px 0 10px; font-size: 13px; letter-spacing: 0.08em; text-transform: uppercase; color: var(--soft); }
h3 { margin: 0; font-size: 15px; font-weight: 600; }
p, dl, dd { margin: 0; }
.brand { color: var(--accent); font-weight: 700; letter-spacing: 0.04em; }
.brand span { float: right; color: var(--soft); font-size: 13px; font-weight: 400; letter-spacing: 0; }
.standing { display: flex; gap: 12px; align-items: center; color: var(--soft); }
.badge { padding: 2px 10px; border-radius: 99px; font-size: 13px; font-weight: 600; white-space: nowrap;
  background: color-mix(in srgb, currentColor 13%, transparent); }
.good { color: var(--good); } .bad { color: var(--bad); } .open { color: var(--open); }
.facts { display: flex; flex-wrap: wrap; gap: 10px 40px; margin-top: 18px; }
.facts div { display: flex; flex-direction: column-reverse; }
.facts dd { font-size: 20px; font-weight: 600; }
.facts dt, .aside { color: var(--soft); font-size: 13px; font-weight: 400; }
.card { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; padding: 14px 18px;
  min-width: 0; overflow-x: auto; }
.grid { display: grid; gap: 14px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); }
.masonry { columns: 260px; column-gap: 14px; }
.masonry .card { break-inside: avoid; margin-bottom: 14px; }
.masonry .pairs:not(:empty) { margin-top: 6px; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 6px 18px 6px 0; text-align: left; font-weight: 400; overflow-wrap: break-word; }
thead th { padding-top: 0; color: var(--soft); font-size: 13px; }
tbody th { font-weight: 600; }
tbody tr { border-top: 1px solid var(--rule); }
table + .pairs { padding-top: 8px; border-top: 1px solid var(--rule); }
.number, pre, output { font: 13px/1.7 var(--mono); }
.pairs div { display: flex; gap: 14px; justify-content: space-between; align-items: baseline; }
.pairs dt { flex: none; max-width: 60%; font-size: 14px; color: var(--soft); }
.pairs dd { text-align: right; }
.columns { display: grid; gap: 0 48px; grid-template-columns: repeat(auto-fill, minmax(min(100%, 300px), 1fr)); }
.columns .wide { grid-column: 1 / -1; justify-content: start; }
.columns .wide dd { text-align: left; }
summary { margin: 8px 0; cursor: pointer; color: var(--accent); }
.bar { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; }
.bar > :first-child:is(h3) { margin-right: auto; }
button { padding: 2px 10px; border: 1px solid var(--rule); border-radius: 6px; background: none; color: var(--soft);
  font: inherit; font-size: 13px; cursor: pointer; white-space: nowrap; }
button:hover { border-color: var(--soft); }
button[aria-pressed='true'] { color: var(--accent); border-color: currentColor;
  background: color-mix(in srgb, currentColor 9%, transparent); }
.legend { max-height: 84px; overflow-y: auto; gap: 0 2px; }
.legend button { border: 0; padding: 1px 6px; background: none; color: var(--ink); }
.legend button[aria-pressed='false'] { opacity: 0.4; }
.legend i { display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 50%; }
.plot { position: relative; margin-top: 6px; }
.plot output { position: absolute; top: 12px; right: 18px; padding: 0 6px; border-radius: 4px; pointer-events: none;
  background: color-mix(in srgb, var(--card) 88%, transparent); }
.plot output:empty { display: none; }
.u-select { background: color-mix(in srgb, var(--accent) 15%, transparent); }
.slider { gap: 6px 12px; margin-bottom: 12px; }
.slider input { flex: 1; min-width: 60px; }
.slider output { min-width: 100px; }
input, progress { accent-color: var(--accent); }
.panels { display: grid; gap: 14px 20px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 300px), 1fr)); }
.panels > div { min-width: 0; }
.scale { flex-wrap: nowrap; margin: 0 12px; white-space: nowrap; }
.scale i { flex: 1; height: 8px; border-radius: 4px; }
`;
