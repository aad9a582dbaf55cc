import type {PageEntry} from '../page.ts'

export const AI_PAGES: readonly PageEntry[] = []

/** Appended to the dashboard's stylesheet. */
export const AI_STYLE = ''
