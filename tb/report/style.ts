import { Markup } from '../base/markup.js';

// Blue is met and orange is missing, which every kind of colour vision tells apart. No state
// rests on colour alone: each also has a sign or a word.
export const STYLE = new Markup(`
:root { color-scheme: light dark; --mono: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
  --paper: #fff; --ink: #1c2430; --soft: #5b6675; --rule: #dde2e8; --tint: #f4f6f8;
  --met: #0b5cad; --met-tint: #e8f1fb; --failed: #b23a00; --failed-tint: #ffe3d1;
  --short: #7a5a00; --short-tint: #fff4d0; --heat: #6aaae8; }
@media (prefers-color-scheme: dark) { :root {
  --paper: #14181e; --ink: #e2e7ee; --soft: #9aa6b5; --rule: #2e3642; --tint: #1c222b;
  --met: #7db8f5; --met-tint: #172a40; --failed: #ffa470; --failed-tint: #4d2410;
  --short: #e8c75a; --short-tint: #37300f; --heat: #2563a5; } }
* { box-sizing: border-box; }
html { scroll-padding-top: 5rem; }
body { margin: 0; font: 14px/1.45 system-ui, sans-serif; background: var(--paper); color: var(--ink); }
nav, main { padding: 0 max(1rem, 50% - 36rem); }
main { padding-bottom: 4rem; }
nav { position: sticky; top: 0; z-index: 1; display: flex; gap: 1.1rem; line-height: 2.5rem;
  white-space: nowrap; overflow-x: auto; background: var(--paper); border-bottom: 1px solid var(--rule); }
nav a { color: var(--soft); } nav a:first-child { color: var(--ink); font-weight: 700; }
a { color: var(--met); text-decoration: none; } a:hover { text-decoration: underline; }
h1 { font-size: 1.5rem; line-height: 1.25; margin: 1.4rem 0 .3rem; }
h2 { font-size: 1.15rem; margin: 2.4rem 0 .4rem; }
h3 { font-size: 1rem; margin: 1.5rem 0 .3rem; }
h1, h2, h3, p, li, summary, figcaption { overflow-wrap: anywhere; }
p, ul, details { margin: .4rem 0; }
summary { cursor: pointer; }
small, .soft { color: var(--soft); } small { font-size: 12px; }
code, pre { font: 12px/1.5 var(--mono); }
pre { margin: .4rem 0; padding: .5rem .7rem; border-radius: 4px; background: var(--tint);
  white-space: pre-wrap; overflow-wrap: anywhere; }
.command { user-select: all; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .28rem .9rem .28rem 0; text-align: left; vertical-align: baseline; border-bottom: 1px solid var(--rule); }
thead th { font-size: 12px; font-weight: 600; color: var(--soft); white-space: nowrap; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.name { white-space: nowrap; }
td.text { overflow-wrap: anywhere; min-width: 14rem; } td .command { margin: .1rem 0; padding: .15rem .5rem; }
.narrow table { width: auto; }
tr:target { outline: 2px solid var(--ink); outline-offset: -1px; }
.links { display: flex; flex-wrap: wrap; gap: 0 .7rem; }
.met { --tone: var(--met); --wash: var(--met-tint); --sign: "\\2713"; }
.failed { --tone: var(--failed); --wash: var(--failed-tint); --sign: "\\2715"; }
.short { --tone: var(--short); --wash: var(--short-tint); --sign: "\\25B2"; }
.not-run { --tone: var(--soft); --wash: transparent; --sign: "\\25CB"; }
.absent { --tone: var(--soft); --wash: transparent; --sign: "\\2013"; }
.badge { color: var(--tone); white-space: nowrap; }
.badge::before { content: var(--sign); display: inline-block; width: 1.25em; }
.badge.failed { font-weight: 600; }
.verdict { margin: 1.4rem 0 1rem; padding: .8rem 1.1rem; border-left: 5px solid var(--tone); background: var(--wash); }
.verdict h1 { margin: 0; color: var(--tone); } .verdict p { margin: .2rem 0 0; }
.parts .badge { white-space: normal; }
#left-out { margin: .8rem 0; } #left-out ul { margin: .1rem 0; padding-left: 1.2rem; }
.tests table { table-layout: fixed; min-width: 56rem; } .tests th:first-child { width: 46%; }
.tests th:nth-child(2) { width: 15%; } .tests .name { white-space: normal; }
.signals table { table-layout: fixed; } .signals th:last-child { width: 52%; }
.files { margin-top: .5rem; font-size: 12px; }
.topic { display: inline-block; min-width: 19rem; font-weight: 600; }
.plan > details > summary { padding: .1rem 0; }
.plan table { table-layout: fixed; min-width: 56rem; margin-bottom: 1rem; }
.plan th:first-child { width: 6rem; } .plan th:nth-child(2) { width: 42%; }
.plan td { overflow-wrap: anywhere; }
td details { margin: 0; } .plan td summary { list-style: none; }
.plan td summary .badge { text-decoration: underline dotted; text-underline-offset: 3px; }
.plan td small .badge { white-space: normal; }
small.reason { display: inline-block; max-width: 20rem; }
.hole { color: var(--failed); }
.bar { display: inline-flex; width: 8rem; height: .55rem; }
.bar i { min-width: 2px; } .bar .hit { background: var(--heat); } .bar .missed { background: var(--failed); }
.bar .waived { background: var(--soft); }
.chip.waived, td.waived { outline: 1px dashed var(--soft); outline-offset: -1px; background: var(--tint); }
.missed { background: var(--failed-tint); color: var(--failed); font-weight: 600; }
.hit { background: var(--met-tint); }
.heat { background: color-mix(in srgb, var(--heat) var(--share), var(--paper)); }
.chip { padding: 0 .35rem; border-radius: 3px; font: 11px/1.6 var(--mono); white-space: nowrap; }
.machine td { padding-block: 2px; }
.chips a { color: inherit; }
.chips { display: flex; flex-wrap: wrap; gap: 3px; }
.map table { width: auto; border-collapse: separate; border-spacing: 2px; font-size: 12px; }
.map th, .map td { border: 0; padding: .15rem .4rem; vertical-align: middle; white-space: nowrap; }
.map th { font-weight: 400; } .map thead th { vertical-align: bottom; }
.map td { min-width: 2.05rem; padding: 0; text-align: center; line-height: 1.9; }
.map td a { display: block; padding: 0 .1rem; color: inherit; }
.map .bin { text-align: center; color: var(--ink); font-weight: 400; }
.map .upright { padding: .15rem 0; }
.map .upright span { writing-mode: vertical-rl; rotate: 180deg; }
.source { font: 12px/1.55 var(--mono); }
.source tr { scroll-margin-top: 8rem; }
.source td { border: 0; padding: 0 .6rem; }
.source td:first-child a { color: var(--soft); }
.source .text { width: 100%; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; }
.source .text.missed { color: var(--ink); font-weight: 400; }
.source .notes { min-width: 16rem; }
.source .remark td:last-child { padding: .2rem .6rem .4rem; border-left: 3px solid var(--rule); font-family: system-ui, sans-serif; }
article { margin-top: 1.6rem; border-top: 1px solid var(--rule); }
figure { margin: 1rem 0; } figcaption { margin-bottom: .4rem; font: 12px var(--mono); }
figure details { margin: 0 0 .8rem; color: var(--soft); font-size: 12px; }
svg { display: block; width: 100%; min-width: 50rem; font: 10px var(--mono); fill: var(--ink); text-anchor: middle; }
svg .field { fill: var(--tint); stroke: var(--rule); }
svg .wave, svg .actual { fill: none; stroke: var(--met); stroke-width: 1.6; }
svg .actual { stroke: var(--failed); stroke-width: 2.4; stroke-dasharray: 3 2; }
svg .stuff { fill: var(--rule); }
svg .differs { fill: var(--failed-tint); stroke: var(--failed); }
svg .finding { fill: var(--failed); font-weight: 700; font-size: 11px; }
svg .levels { fill: var(--soft); }
.steady .chip, #left-out .chip { display: inline-block; background: var(--tint); color: var(--ink); white-space: normal; overflow-wrap: anywhere; }
.timing { font-size: 11px; }
.timing .wave { stroke-width: 1.2; } .timing .high { fill: var(--met-tint); }
.timing .bus { fill: var(--tint); stroke: var(--met); } .timing .dense { fill: var(--heat); }
.timing .grid { stroke: var(--rule); } .timing .instant { stroke: var(--failed); stroke-dasharray: 4 3; }
.timing .label { text-anchor: end; } .timing .last { text-anchor: start; font-weight: 700; }
.timing .port > rect { fill: transparent; } .timing .port:hover > rect { fill: var(--short-tint); }
@media print { nav { display: none; } * { print-color-adjust: exact; } }
`);
