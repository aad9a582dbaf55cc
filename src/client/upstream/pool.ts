/** It hides the network's delay. More is slower: the server keeps few database connections open. */
const CALLS_AT_ONCE = 4

/** Keeps the order. After a failure nothing more is begun, and what was begun is waited for. */
export async function mapPooled<T, R>(items: T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = []
  const failures: unknown[] = []
  const queue = items.entries()
  async function drain(): Promise<void> {
    for (const [index, item] of queue) {
      if (failures.length > 0) return
      try {
        results[index] = await work(item)
      } catch (error) {
        failures.push(error)
      }
    }
  }
  await Promise.all(Array.from({length: CALLS_AT_ONCE}, drain))
  if (failures.length > 0) throw failures[0]
  return results
}
