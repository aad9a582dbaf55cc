import type {Page} from '../control-plane/interface.ts'
import type {Address} from './address.ts'

export const PAGE_SIZE = 25

/** One page of a list that is already in memory. Its cursor, in the field `name`, is an offset. */
export function pageOf<T>(
  items: T[],
  address: Address,
  name = 'cursor',
  size = PAGE_SIZE,
): Page<T> {
  const start = address.whole(name) ?? 0
  const end = start + size
  return {items: items.slice(start, end), next: end < items.length ? String(end) : undefined}
}
