/** Appended to the dashboard's stylesheet. */
export const AI_STYLE = `
.ai-figure { display: grid; gap: 4px }
.ai-figure .meter { margin: 6px 0 4px }
.ai-share { display: grid; grid-template-columns: minmax(48px, 1fr) 3em; align-items: center;
  gap: 8px; min-width: 110px; text-align: right; font-variant-numeric: tabular-nums }
.ai-share .meter { min-width: 0 }
.card.ai-definitions { display: block; padding-block: 14px }
.ai-definitions dl { margin-top: 14px }
.ai-clamped { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
  overflow: hidden }
.ai-text { white-space: pre-wrap; overflow-wrap: anywhere }
.ai-name { max-width: 210px; overflow: hidden; text-overflow: ellipsis }

.ai-turn { display: grid; grid-template-columns: minmax(0, 1fr); gap: 6px; padding: 2px 16px;
  border-left: 2px solid var(--line) }
.ai-turn.user { padding-block: 12px; border-color: var(--accent); border-radius: 0 10px 10px 0;
  background: var(--accent-wash) }
.ai-turn > header, .ai-edit > header { display: flex; flex-wrap: wrap; align-items: center;
  gap: 4px 10px }
.ai-turn > header { font-size: 13px }
.ai-call > summary { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.ai-call > summary strong { color: var(--text) }
.ai-call > summary > * + * { margin-left: 8px }
.ai-call .badge { vertical-align: -2px }
.ai-call > pre, .ai-edit details > pre { margin-top: 8px }

.ai-edit { display: grid; grid-template-columns: minmax(0, 1fr); gap: 6px; padding-top: 16px;
  border-top: 1px solid var(--line) }
.card > .ai-edit:first-child { padding-top: 0; border: 0 }
.ai-edit > header code { font-size: 13.5px; font-weight: 600 }
.ai-edit > header time { margin-left: auto; color: var(--quiet); font-size: 13px }
.ai-edit summary { width: fit-content; font-size: 13px }
.ai-added { color: var(--good) }
.ai-removed { color: var(--bad) }
@media screen and (max-width: 680px) { .ai-name { max-width: none } }
`
