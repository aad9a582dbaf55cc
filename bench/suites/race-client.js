import {apply, faster, smallRun, withRivals} from './race.js'

/** Both CLIs on upstream's server. No target is set, so a loss is shown and fails nothing. */
export default function raceClientSuite() {
  return withRivals(async ({oursOnUpstream: ours, theirs}, place) => {
    const {fresh, unchanged} = await apply({ours, theirs}, place, 200)
    const story = await smallRun({ours, theirs}, place, 'simplest')
    const works = {
      'apply 200 new contracts': fresh,
      'apply them unchanged': unchanged,
      'init, five small adds, push': story,
    }
    return Object.entries(works).map(([label, medians]) => ({
      ...faster(label, medians),
      target: undefined,
    }))
  })
}
