import type {Problem} from '../support/errors.ts'
import {Card, Link} from './components/index.ts'
import type {Content} from './page.ts'

const TITLES: Record<number, string> = {
  400: 'This address is not valid',
  401: 'Not signed in',
  403: 'Not allowed',
  404: 'Not found',
  429: 'Too many requests',
}

export function failure(status: number, problems: Problem[]): Content {
  return {
    title: TITLES[status] ?? 'This page cannot be shown',
    body: (
      <Card>
        {problems.map(({message, next}, index) => (
          <div key={index} role="alert">
            <p>{message}</p>
            {next && <p className="quiet">{next}</p>}
          </div>
        ))}
        <p>
          <Link to="/">Go to the overview</Link>
        </p>
      </Card>
    ),
  }
}
