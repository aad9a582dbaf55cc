import type {ReactNode} from 'react'
import type {SessionStats} from '../../model/session-stats.ts'
import {changeText, percentText} from '../../trace/figures.ts'
import {Delta, Meter, Stat, Stats} from '../components/index.ts'
import {countText, numberText} from '../format.ts'
import type {Period} from '../period.ts'

interface Shown {
  stats: SessionStats
  period: Period
}

export function Headlines(shown: Shown): ReactNode {
  const {sessions, users} = shown.stats.current
  const isAnyoneKnown = users.active > 0 || users.unknownSessions === 0
  return (
    <Stats>
      <Stat label="Total Sessions" value={numberText(sessions)}>
        <div className="ai-figure">
          <Change {...shown} figure="sessions" />
          <p>Each counts once, however often it was pushed</p>
        </div>
      </Stat>
      <Stat label="Active Users" value={isAnyoneKnown ? numberText(users.active) : 'Unknown'}>
        <div className="ai-figure">
          {isAnyoneKnown && <Change {...shown} figure="activeUsers" />}
          <p>Developers who pushed a session</p>
          {users.unknownSessions > 0 && (
            <p>User unknown for {countText(users.unknownSessions, 'session')}</p>
          )}
        </div>
      </Stat>
      <PullRequests {...shown} />
      <Authorship {...shown} />
    </Stats>
  )
}

function PullRequests(shown: Shown): ReactNode {
  const {known, assisted, assistedMerged, share} = shown.stats.current.pullRequests
  if (known === 0) {
    return (
      <Stat label="AI-assisted PRs" value="Unknown">
        No pull request had its first attested CI run in this period
      </Stat>
    )
  }
  const value = (
    <>
      {numberText(assisted)} <small>of {numberText(known)}</small>
    </>
  )
  const merged = assistedMerged > 0 && `; ${numberText(assistedMerged)} of them seen merged`
  return (
    <Stat label="AI-assisted PRs" value={value}>
      <div className="ai-figure">
        <Change {...shown} figure="assistedPullRequests" />
        <Meter total={known} shares={[{value: assisted, tone: 'accent', label: 'AI-assisted'}]} />
        <p>
          {percentText(share)} of PRs with an attested CI run{merged}
        </p>
      </div>
    </Stat>
  )
}

function Authorship(shown: Shown): ReactNode {
  const {ai, human, aiShare, unknownSessions} = shown.stats.current.lines
  const gap = unknownSessions > 0 && (
    <p>Lines unknown for {countText(unknownSessions, 'session')}</p>
  )
  if (aiShare === null) {
    return (
      <Stat label="AI-authored Code" value={gap ? 'Unknown' : 'None'}>
        {gap || 'No lines were attested in this period'}
      </Stat>
    )
  }
  return (
    <Stat label="AI-authored Code" value={percentText(aiShare)}>
      <div className="ai-figure">
        <Change {...shown} figure="aiShare" />
        <Meter total={ai + human} shares={[{value: ai, tone: 'accent', label: 'AI lines'}]} />
        <p>
          {numberText(ai)} AI and {countText(human, 'human line')} in commits with an agent’s work
        </p>
        {gap}
      </div>
    </Stat>
  )
}

function Change({
  stats,
  period,
  figure,
}: Shown & {figure: keyof SessionStats['change']}): ReactNode {
  const change = stats.change[figure]
  const before = `previous ${period.label.replace(/^1 /, '')}`
  if (change === null) return <span className="delta">None known in the {before}</span>
  return <Delta change={change} text={changeText(figure, change)} since={`vs ${before}`} />
}
