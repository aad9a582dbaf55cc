import {plural} from '../support/text.ts'

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ')

/** `31 Mar`. Like every time in the dashboard, it is in UTC. */
export function dayText(time: Date): string {
  return `${time.getUTCDate()} ${MONTHS[time.getUTCMonth()]}`
}

export function dateText(time: Date): string {
  return `${dayText(time)} ${time.getUTCFullYear()}`
}

export function timeText(time: Date): string {
  return `${dateText(time)}, ${time.toISOString().slice(-13, -8)} UTC`
}

export function numberText(value: number): string {
  return value.toLocaleString('en-US')
}

export function countText(count: number, noun: string, nouns?: string): string {
  return plural(count, noun, nouns).replace(String(count), numberText(count))
}

export function durationText(milliseconds: number): string {
  const seconds = Math.max(0, Math.round(milliseconds / 1000))
  if (seconds < 60) return `${seconds} s`
  const minutes = Math.round(seconds / 60)
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

/** `api, web, jobs and 4 more` */
export function namesText(names: string[], most = 3): string {
  const shown = names.slice(0, most).join(', ')
  return names.length > most ? `${shown} and ${numberText(names.length - most)} more` : shown
}
