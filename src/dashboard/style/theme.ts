/** Colours and type. A tone's class sets `--ink`, `--wash` and `--solid` for what is in it. */
export const THEME_STYLE = `
:root { color-scheme: light;
  --page: #f6f7f9; --surface: #fff; --sunken: #f1f3f6; --line: #e3e6eb; --strong-line: #c9ced7;
  --text: #171c26; --quiet: #5b6474; --accent: #3451d1; --accent-wash: #eaeefd;
  --good: #14693a; --good-wash: #e2f5e9; --good-solid: #2f9e63;
  --bad: #b02323; --bad-wash: #fdeaea; --bad-solid: #dc4b4b;
  --warn: #80520a; --warn-wash: #fdf2d7; --warn-solid: #e9a825;
  --info: #2d4bb8; --info-wash: #e8edfd; --info-solid: #7b93ee;
  --absent-solid: #b8bfcb; --shadow: 0 1px 2px #171c260a;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media screen and (prefers-color-scheme: dark) { :root { color-scheme: dark;
  --page: #0f1218; --surface: #171b23; --sunken: #20252f; --line: #2a303c; --strong-line: #434b5b;
  --text: #e8ebf1; --quiet: #9ca5b5; --accent: #93a8ff; --accent-wash: #222a47;
  --good: #72d69d; --good-wash: #153123; --good-solid: #3aa86d;
  --bad: #ff9a9a; --bad-wash: #3c1c1f; --bad-solid: #e05a5a;
  --warn: #f0c46a; --warn-wash: #372b12; --warn-solid: #d9a032;
  --info: #a5b7ff; --info-wash: #222a47; --info-solid: #6d85e0;
  --absent-solid: #5a6375; --shadow: none } }

.good { --ink: var(--good); --wash: var(--good-wash); --solid: var(--good-solid) }
.bad { --ink: var(--bad); --wash: var(--bad-wash); --solid: var(--bad-solid) }
.warn { --ink: var(--warn); --wash: var(--warn-wash); --solid: var(--warn-solid) }
.info { --ink: var(--info); --wash: var(--info-wash); --solid: var(--info-solid) }
.accent { --ink: var(--accent); --wash: var(--accent-wash); --solid: var(--accent) }
.absent, .plain { --ink: var(--quiet); --wash: var(--sunken); --solid: var(--absent-solid) }

* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--text); overflow-wrap: break-word;
  font: 14px/1.5 Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif }
h1, h2, h3, p, dl, dd, figure, pre, ul { margin: 0 }
h1 { font-size: 26px; line-height: 1.25; font-weight: 650; letter-spacing: -.02em; min-width: 0 }
h2 { font-size: 16px; font-weight: 600; letter-spacing: -.005em }
h3 { font-size: 14px; font-weight: 600 }
ul { padding-left: 18px }
strong { font-weight: 600 }
a { color: var(--accent); text-decoration: none }
a:hover, main p a { text-decoration: underline; text-underline-offset: 2px }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
code, pre { font: 12.5px/1.6 var(--mono) }
code { overflow-wrap: anywhere }
time { white-space: nowrap }
summary { cursor: pointer; color: var(--quiet) }
.quiet { color: var(--quiet) }
.small { font-size: 13px }
`
