import type {Page} from '../control-plane/interface.ts'
import type {Problem} from '../support/errors.ts'
import {Badge, Card, Notice, Pager, Table, Titled} from './components/index.ts'
import type {Content} from './page.ts'
import type {Visitor} from './visitor.ts'

/** `next` is the page to go on to. */
export function signIn(next: string, problem?: Problem): Content {
  return {
    title: 'Sign in',
    lead: 'Any API token that may read will do. Nothing here can be changed.',
    body: (
      <>
        <Card>
          {problem && (
            <Notice tone="bad">
              <p role="alert">{problem.message}</p>
            </Notice>
          )}
          <form className="stack" method="post" action="/sign-in">
            <input type="hidden" name="next" value={next} />
            <label>
              API token
              <input
                name="token"
                type="password"
                autoComplete="current-password"
                required
                autoFocus
              />
            </label>
            <button className="primary">Sign in</button>
          </form>
        </Card>
        <p className="quiet small">
          No token? An admin can make one for you:
          <br />
          <code>chainloop org api-token create --name NAME --role viewer</code>
        </p>
      </>
    ),
  }
}

export function organizations(page: Page<{name: string}>, visitor: Visitor): Content {
  return {
    title: 'Organizations',
    lead: 'The instance token can look at each of them. Any other token has one.',
    body: (
      <>
        <Card>
          <Table
            rows={page.items}
            columns={[
              {header: 'Organization', cell: ({name}) => <Titled>{name}</Titled>},
              {
                header: 'Show',
                kind: 'tight',
                cell: ({name}) =>
                  name === visitor.organization ? (
                    <Badge>Current</Badge>
                  ) : (
                    <form method="post" action="/organizations">
                      <button name="name" value={name} aria-label={`Switch to ${name}`}>
                        Switch
                      </button>
                    </form>
                  ),
              },
            ]}
          />
        </Card>
        <Pager next={page.next} />
      </>
    ),
  }
}
