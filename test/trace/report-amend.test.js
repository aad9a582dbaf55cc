import {lines, scratchRepository} from '../support/traced.js'

const CODE = ['function retry(upload) {', '  log(upload.name)', '  return attempt(upload, 3)', '}']
// A file cannot hold a store, so the upload fails.
const brokenIn = ({dir}) => ({CHAINLOOP_HOME: `${dir}/a.js/none`})

const FOLDS = {
  'an amend': (repository) => repository.commit('Retry, amended', '--amend'),
  'a reset and a new commit': (repository) => {
    repository.git('reset', '--soft', 'main')
    repository.commit('Retry, afresh')
  },
}

test.each(Object.keys(FOLDS))(
  'work that %s folds into an attested commit is no success until its evidence arrives',
  (fold) => {
    const repository = scratchRepository().start({'a.js': lines('begin()')})
    const push = (env) => repository.spawn('git', ['push', '--force', 'origin', 'feature'], {env})
    function report() {
      const range = ['--base', 'origin/main', '--head', 'origin/feature']
      return repository.json(['trace', 'report', ...range], {cwd: repository.freshClone()})
    }
    repository.git('checkout', '-b', 'feature')
    repository.agentWrites('one', 'a.js', lines('begin()', ...CODE))
    repository.commit('Retry')
    push()

    repository.agentWrites('one', 'b.js', lines('remove(everything)'))
    FOLDS[fold](repository)
    repository.commit('Reworded', '--amend')
    expect(push(brokenIn(repository)).status).toBe(0)
    expect(report()).toMatchObject({
      conclusion: 'neutral',
      missingEvidence: [{session: 'one', reason: 'outdated'}],
    })

    // Once it has arrived, it covers a person's later amend too.
    push()
    repository.write({'notes.md': lines('by hand')})
    repository.commit('With notes', '--amend')
    push()
    expect(report()).toMatchObject({conclusion: 'success', lines: {ai: 5, human: 1}})
  },
  120_000,
)
