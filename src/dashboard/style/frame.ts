/** What is around every page's content. */
export const FRAME_STYLE = `
.top { background: var(--surface); border-bottom: 1px solid var(--line) }
.top > div, main, body > footer { max-width: 1240px; margin: 0 auto; padding: 0 32px }
.top > div { display: flex; align-items: center; gap: 0 36px; min-height: 57px }
.top .tabs { border: 0 }
.top .tabs a { padding: 17px 0 }
.brand { display: flex; align-items: center; gap: 8px; color: var(--text); font-size: 16px;
  font-weight: 650; letter-spacing: -.01em }
.brand:hover { text-decoration: none }
.brand svg { width: 24px; height: 24px; fill: none; stroke: var(--accent); stroke-width: 2;
  stroke-linecap: round; stroke-linejoin: round }
.account { display: flex; align-items: center; gap: 12px; min-width: 0; margin-left: auto }
.account > span { overflow: hidden; font-weight: 550; text-overflow: ellipsis; white-space: nowrap }

main { display: flex; flex-direction: column; gap: 20px; padding-top: 32px }
main.narrow { max-width: 520px; padding-top: 12vh; padding-bottom: 32px }
body > footer { padding-top: 28px; padding-bottom: 36px; color: var(--quiet); font-size: 12.5px }
.heading { display: flex; flex-wrap: wrap; align-items: end; justify-content: space-between;
  gap: 14px 24px; margin-bottom: 4px }
.heading > div:first-child { flex: 1 1 380px; min-width: 0 }
.heading p { max-width: 82ch; margin-top: 6px }
.titled, .controls, .inline { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 12px }
.controls, .filters { min-width: 0; max-width: 100% }
.titled .badge { padding: 3px 11px; font-size: 13px }
.titled .badge:is(.plain, .absent) { box-shadow: inset 0 0 0 1px var(--strong-line) }
.crumbs { margin-bottom: 6px; font-size: 13px }
.crumbs a { color: var(--quiet) }
.crumbs a + a::before { content: "/"; display: inline-block; margin: 0 8px; color: var(--strong-line) }

.tabs { display: flex; flex-wrap: wrap; gap: 0 24px; border-bottom: 1px solid var(--line) }
.tabs a { margin-bottom: -1px; padding: 8px 0; border-bottom: 2px solid transparent;
  min-width: 0; color: var(--quiet); font-weight: 500 }
.tabs a:hover, .segments a:hover { color: var(--text); text-decoration: none }
.tabs a[aria-current] { border-color: var(--accent); color: var(--text) }
.segments { display: inline-flex; flex-wrap: wrap; padding: 3px; border-radius: 9px;
  background: var(--sunken); box-shadow: inset 0 0 0 1px var(--line) }
.segments a { padding: 4px 11px; border-radius: 6px; color: var(--quiet); font-size: 13px;
  font-weight: 500 }
.segments a[aria-current] { background: var(--surface); color: var(--text);
  box-shadow: 0 0 0 1px var(--strong-line) }
.pager { display: flex; justify-content: end; gap: 8px }

button, .button, input, select { height: 34px; max-width: 100%; padding: 0 12px; font: inherit;
  border: 1px solid var(--strong-line); border-radius: 8px; background: var(--surface);
  color: var(--text) }
button, .button { display: inline-flex; align-items: center; justify-content: center;
  font-size: 13px; font-weight: 550; white-space: nowrap; cursor: pointer }
button:hover, .button:hover { background: var(--sunken); text-decoration: none }
select { padding-right: 28px; appearance: none; text-overflow: ellipsis;
  background: linear-gradient(45deg, transparent 50%, var(--quiet) 50%) right 16px center / 4px 4px
    no-repeat, linear-gradient(-45deg, transparent 50%, var(--quiet) 50%) right 12px center / 4px 4px
    no-repeat var(--surface) }
button.primary { height: 38px; border: 0; background: var(--accent); color: var(--surface) }
button.subtle { padding: 0 8px; border: 0; color: var(--quiet); font-weight: 500 }
label { display: flex; flex-direction: column; gap: 4px; min-width: 0; color: var(--quiet);
  font-size: 13px; font-weight: 500 }
input:focus-visible, select:focus-visible { outline-offset: -1px }
label input, label select { width: 100%; font-size: 14px; font-weight: 400 }
.filters { display: flex; flex-wrap: wrap; align-items: end; gap: 12px }
.filters label { flex: 1 1 130px; max-width: 220px }
.controls .filters label { flex: 1 1 auto; min-width: 110px; max-width: 190px }
.filters label.search, .controls .filters label.search { flex: 3 1 200px; max-width: none }
`
