/** Narrow screens, and paper. */
export const MEDIA_STYLE = `
@media screen and (max-width: 1020px) {
  .top > div { flex-wrap: wrap; padding-top: 12px }
  .top .tabs { order: 3; width: 100%; gap: 0 20px }
  .top .tabs a { padding: 9px 0 }
  .account { flex: 1; justify-content: end }
  .top .brand:only-child { margin-bottom: 12px }
  .columns.lead { grid-template-columns: minmax(0, 1fr) }
}
@media screen and (max-width: 680px) {
  .top > div, main, body > footer { padding-inline: 16px }
  main { gap: 14px; padding-top: 20px }
  h1 { font-size: 22px }
  .card { --pad: 16px; padding-block: 16px }
  .columns, .stats, .columns > .stack { gap: 14px }
  .stats { grid-template-columns: repeat(2, minmax(0, 1fr)) }
  .figure { font-size: 26px }
  .chart text { font-size: 10.5px }
  .filters label { max-width: none }
  thead { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
  table, tbody, tr { display: block }
  tr { padding: 10px 0; border-top: 1px solid var(--line) }
  .card > .table:first-child tr:first-child { border: 0 }
  .card > .table:last-child { margin-bottom: -12px }
  tr.group { padding: 0; border: 0 }
  .group th { display: block }
  td, td.number, td.tight { display: grid; grid-template-columns: 96px minmax(0, 1fr); gap: 12px;
    align-items: baseline; width: auto; padding: 3px var(--pad, 0); border: 0; text-align: left;
    white-space: normal }
  td::before { content: attr(data-label); color: var(--quiet); font-size: 12.5px }
  td:first-child { display: block }
  td:first-child::before, td:has(> div:empty) { display: none }
}
@media print {
  @page { margin: 14mm }
  body { background: none; font-size: 12px; print-color-adjust: exact }
  .top > div, main, body > footer { max-width: none; padding-inline: 0 }
  .tabs a:not([aria-current]), .segments a:not([aria-current]), .top .tabs, .pager, button,
    .button, .screen-only, .aside > a, .controls .filters { display: none }
  main { display: block; padding-top: 16px }
  main > * + * { margin-top: 14px }
  .card { --pad: 14px; box-shadow: none }
  .stats { grid-auto-flow: column; grid-template-columns: none; grid-auto-columns: 1fr; gap: 10px }
  .figure { font-size: 22px }
  .small, .reason, .stat > div, .card > header p, th { font-size: 11px }
  .table { overflow: visible }
  th, td { padding: 6px }
  tr, .stat, .card:has(.chart), .notice { break-inside: avoid }
  .card > header { break-after: avoid }
  a { color: inherit }
}
`
