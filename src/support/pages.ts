/** `found` must go past `limit` if there is more, since only then does the page get a cursor. */
export function firstPage<T>(
  found: T[],
  limit: number,
  cursorOf: (last: T) => string | undefined,
): {items: T[]; next?: string} {
  const items = found.slice(0, limit)
  const last = found.length > limit ? items.at(-1) : undefined
  return {items, next: last === undefined ? undefined : cursorOf(last)}
}
