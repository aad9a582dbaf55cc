import type {ReactNode} from 'react'
import {renderToStaticMarkup} from 'react-dom/server'
import {escapeControls} from '../support/escape.ts'
import {normalizeLineEnds} from '../support/text.ts'
import {Choices, Link, Time} from './components/index.ts'
import {PlaceContext, type Place} from './components/place.ts'
import {SECTIONS, type Content, type Section} from './page.ts'
import {PAGES} from './pages.ts'
import {ICON_PATH, LOGO_SHAPE, stylesheetPath} from './style/assets.ts'
import type {Visitor} from './visitor.ts'

export interface Frame extends Place {
  /** Absent before signing in, when there is nowhere to go. */
  visitor?: Visitor
  section?: Section
  now: Date
}

/** React escapes markup. What would reorder or hide text is escaped here, for the whole page. */
export function renderPage(frame: Frame, content: Content): string {
  const markup = renderToStaticMarkup(
    <PlaceContext value={frame}>
      <Document frame={frame} content={content} />
    </PlaceContext>,
  )
  return `<!doctype html>${escapeControls(normalizeLineEnds(markup))}`
}

function Document({frame, content}: {frame: Frame; content: Content}): ReactNode {
  const {base, visitor, now} = frame
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${content.title} · Chainloop`}</title>
        <link rel="stylesheet" href={base + stylesheetPath()} />
        <link rel="icon" href={base + ICON_PATH} />
      </head>
      <body>
        <TopBar {...frame} />
        <main className={visitor ? undefined : 'narrow'}>
          <Heading {...content} />
          {content.body}
        </main>
        {visitor && (
          <footer>
            {visitor.organization} · Read-only · Shown at <Time at={now} />
          </footer>
        )}
      </body>
    </html>
  )
}

function TopBar({visitor, section}: Frame): ReactNode {
  const choices = SECTIONS.flatMap((label) => {
    const first = PAGES.find((entry) => entry.section === label)
    return first ? {label, to: first.path, current: label === section} : []
  })
  return (
    <header className="top">
      <div>
        <Link to="/" className="brand">
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path d={LOGO_SHAPE} />
          </svg>
          Chainloop
        </Link>
        {visitor && <Choices label="Sections" choices={choices} look="tabs" />}
        {visitor && <Account {...visitor} />}
      </div>
    </header>
  )
}

function Account({organization, signedInAs, canSwitch}: Visitor): ReactNode {
  return (
    <div className="account">
      <span title={signedInAs}>
        {canSwitch ? <Link to="/organizations">{organization}</Link> : organization}
      </span>
      {signedInAs && (
        <form method="post" action="/sign-out">
          <button className="subtle">Sign out</button>
        </form>
      )}
    </div>
  )
}

function Heading({title, crumbs = [], badge, lead, controls}: Content): ReactNode {
  return (
    <header className="heading">
      <div>
        {crumbs.length > 0 && (
          <nav className="crumbs" aria-label="Breadcrumbs">
            {crumbs.map(({label, to}, index) => (
              <Link key={index} to={to}>
                {label}
              </Link>
            ))}
          </nav>
        )}
        <div className="titled">
          <h1>{title}</h1>
          {badge}
        </div>
        {lead && <p className="quiet">{lead}</p>}
      </div>
      {controls && <div className="controls">{controls}</div>}
    </header>
  )
}
