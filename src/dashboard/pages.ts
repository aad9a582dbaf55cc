import {AI_PAGES} from './ai/index.ts'
import type {PageEntry} from './page.ts'

export const PAGES: readonly PageEntry[] = [
  {
    path: '/',
    section: 'Overview',
    load: async () => (await import('./pages/overview.tsx')).overview,
  },
  ...AI_PAGES,
]
