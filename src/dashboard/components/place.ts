import {createContext, useContext} from 'react'
import type {Address} from '../address.ts'

/** Where the page that is being drawn is. */
export interface Place {
  /** What every path of the dashboard starts with. It is empty under `serve`. */
  base: string
  address: Address
}

export const PlaceContext = createContext<Place | undefined>(undefined)

export function usePlace(): Place {
  return useContext(PlaceContext) as Place
}
