/** Runs pieces of work one after another. One that fails holds up none of the rest. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Value>(work: () => Promise<Value> | Value): Promise<Value> {
    const turn = this.#last.then(work);
    this.#last = turn.catch(() => undefined);
    return turn;
  }

  /** Resolves once all the work given so far has ended. */
  async ended(): Promise<void> {
    await this.#last;
  }
}
