/** Runs the tasks of each key one at a time, in the order in which they came. */
export class Turns {
  private readonly last = new Map<string, Promise<unknown>>()

  async take<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.last.get(key) ?? Promise.resolve()).then(task)
    const finished = result.catch(() => {})
    this.last.set(key, finished)
    try {
      return await result
    } finally {
      if (this.last.get(key) === finished) this.last.delete(key)
    }
  }
}
