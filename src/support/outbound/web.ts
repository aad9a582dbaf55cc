import {got, type RequestFunction} from 'got'
import {startRequest} from './request.ts'

/** got, through the proxy that the environment names. It is chosen anew for each redirect. */
export const web = got.extend({request: startRequest as RequestFunction})

/** For a host that no proxy could reach. */
export const directWeb = got
