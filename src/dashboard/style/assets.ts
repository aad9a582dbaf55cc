import {sha256Hex} from '../../support/digest.ts'
import {AI_STYLE} from '../ai/index.ts'
import {COMPONENT_STYLE} from './components.ts'
import {FRAME_STYLE} from './frame.ts'
import {MEDIA_STYLE} from './media.ts'
import {THEME_STYLE} from './theme.ts'

export const STYLESHEET_PATH = '/assets/dashboard.css'
export const ICON_PATH = '/assets/icon.svg'

/** A shield with a tick, on a grid of 24. */
export const LOGO_SHAPE =
  'M12 2.5l8 3v6c0 4.8-3.2 8.4-8 10-4.8-1.6-8-5.2-8-10v-6zM8.5 12l2.5 2.5 4.5-5'

export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#4263eb" stroke-width="2.2" stroke-linecap="round" stroke-linejoin="round"><path d="${LOGO_SHAPE}"/></svg>`

export function stylesheet(): string {
  return [THEME_STYLE, FRAME_STYLE, COMPONENT_STYLE, MEDIA_STYLE, AI_STYLE].join('')
}

/** It changes with the content, so that a browser may keep its copy. */
export function stylesheetPath(): string {
  return `${STYLESHEET_PATH}?v=${sha256Hex(stylesheet()).slice(0, 12)}`
}
