import type {PageEntry} from '../page.ts'

export {AI_STYLE} from './style.ts'

const section = 'AI coding'

export const AI_PAGES: readonly PageEntry[] = [
  {path: '/ai', section, load: async () => (await import('./overview.tsx')).overview},
  {path: '/ai/sessions', section, load: async () => (await import('./sessions.tsx')).sessions},
  // An agent chooses a session's id, and not every text can be a part of a path.
  {path: '/ai/session', section, load: async () => (await import('./session.tsx')).session},
  {path: '/ai/edits', section, load: async () => (await import('./trail.tsx')).trail},
]
