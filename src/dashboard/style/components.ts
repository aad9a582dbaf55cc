export const COMPONENT_STYLE = `
.card, .stack { display: flex; flex-direction: column; gap: 16px; min-width: 0 }
.card { --pad: 24px; padding: 20px var(--pad); border: 1px solid var(--line); border-radius: 12px;
  background: var(--surface); box-shadow: var(--shadow) }
.card > header { display: flex; flex-wrap: wrap; align-items: start; justify-content: space-between;
  gap: 8px 16px }
.card > header > div:first-child { flex: 1 1 160px; min-width: 0 }
.card > header p, .aside { margin-top: 2px; font-size: 13px }
.card > .last { margin-top: auto }
.columns, .stats { display: grid; gap: 20px }
.columns { grid-template-columns: repeat(auto-fit, minmax(min(100%, 340px), 1fr)) }
.columns.lead { grid-template-columns: minmax(0, 2fr) minmax(0, 1fr) }
.columns > .stack { gap: 20px }
.stats { grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)) }
.stat { gap: 4px }
.stat h2 { color: var(--quiet); font-size: 13px; font-weight: 500; letter-spacing: 0 }
.stat > div { font-size: 13px }
.figure { font-size: 32px; line-height: 1.25; font-weight: 650; letter-spacing: -.025em }
.figure small { color: var(--quiet); font-size: 16px; font-weight: 500; letter-spacing: 0 }
.delta strong { color: var(--text); white-space: nowrap }

.facts { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); gap: 10px 24px }
.facts > div { display: contents }
.facts dt { color: var(--quiet); overflow-wrap: anywhere }
.empty { display: grid; justify-items: center; gap: 6px; margin: auto 0; padding: 32px 8px;
  text-align: center }
.empty p { max-width: 56ch }
.empty > code { margin-top: 8px; padding: 6px 12px; border-radius: 8px; background: var(--sunken) }
.notice { display: flex; gap: 10px; padding: 12px 16px; border-radius: 10px;
  background: var(--wash) }
.notice > .mark { margin-top: 4px }
.notice > div { min-width: 0 }

.mark { flex: none; width: 13px; height: 13px; fill: none; stroke: var(--ink); stroke-width: 2.2;
  stroke-linecap: round; stroke-linejoin: round }
.badge { display: inline-flex; align-items: center; gap: 5px; padding: 2px 9px; border-radius: 99px;
  background: var(--wash); color: var(--ink); font-size: 12px; font-weight: 600;
  white-space: nowrap }
.badge > .mark { margin-left: -2px }

.table { margin: 0 calc(-1 * var(--pad, 0px)); overflow-x: auto }
.card > .table:last-child { margin-bottom: -18px }
.card > .table:first-child { margin-top: -10px }
table { width: 100%; border-collapse: collapse }
th, td { padding: 12px 14px; text-align: left; vertical-align: middle }
th { padding-block: 6px 8px; color: var(--quiet); font-size: 12.5px; font-weight: 500;
  white-space: nowrap }
td { border-top: 1px solid var(--line); overflow-wrap: anywhere }
td:first-child { min-width: 9em }
:is(th, td):first-child { padding-left: var(--pad, 0) }
:is(th, td):last-child { padding-right: var(--pad, 0) }
.number { text-align: right; font-variant-numeric: tabular-nums }
.number, .tight { width: 1%; white-space: nowrap }
th.wide { width: 45% }
.group th { padding-block: 7px; border-top: 1px solid var(--line); background: var(--sunken);
  color: var(--text); font-weight: 600; white-space: normal }
.title { font-weight: 550 }
.title .badge { margin-left: 4px }
.title a { color: inherit }
tr:hover .title a { color: var(--accent) }

.code { padding: 14px 16px; border-radius: 8px; background: var(--sunken); white-space: pre-wrap;
  overflow-wrap: anywhere; tab-size: 2 }
.diff { padding-inline: 0 }
.diff span { display: block; padding: 0 16px }
.diff .added { background: var(--good-wash); color: var(--good) }
.diff .removed { background: var(--bad-wash); color: var(--bad) }
.diff .hunk { color: var(--quiet) }

.meter { display: block; width: 100%; min-width: 80px; height: 8px; border-radius: 4px;
  background: var(--sunken) }
.meter rect { fill: var(--solid) }
.score { display: grid; grid-template-columns: minmax(100px, 1fr) 3.2em; align-items: center;
  gap: 10px; min-width: 150px; max-width: 260px }
.score .meter { min-width: 100px }
.score strong { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
.legend { display: grid; gap: 9px }
.legend > div { display: flex; align-items: center; justify-content: space-between }
.legend dd { font-weight: 600; font-variant-numeric: tabular-nums }
.entries > * { display: grid; grid-template-columns: minmax(0, 1fr); gap: 8px; padding: 14px 0;
  border-top: 1px solid var(--line) }
.entries > :last-child { padding-bottom: 0 }
.spread { display: flex; flex-wrap: wrap; align-items: start; justify-content: space-between;
  gap: 6px 16px }
.spread > :first-child { flex: 1 1 160px; min-width: 0 }
.reason { display: block; color: var(--quiet); font-size: 13px }
.facts .reason { color: inherit; font-size: inherit }
.violations { padding: 10px 14px 10px 30px; border-radius: 8px; background: var(--bad-wash);
  font-size: 13px; white-space: pre-wrap }
.chart { flex: 1 1 auto; position: relative; min-height: 230px }
.chart > svg { position: absolute; top: 10px; left: 44px; width: calc(100% - 64px);
  height: calc(100% - 38px) }
.chart svg { overflow: visible }
.chart line { stroke: var(--line); shape-rendering: crispEdges }
.chart text { fill: var(--quiet); font-size: 12px }
.chart .area { fill: var(--accent); opacity: .08 }
.chart .line { fill: none; stroke: var(--accent); stroke-width: 2.2; stroke-linecap: round;
  stroke-linejoin: round; vector-effect: non-scaling-stroke }
.chart .bar { fill: var(--accent); opacity: .85 }
.chart .target { fill: transparent }
.chart circle { fill: var(--accent); stroke: var(--surface); stroke-width: 1.5; opacity: 0 }
.chart .point:is(:hover, :last-child) :is(circle, .bar) { opacity: 1 }
`
