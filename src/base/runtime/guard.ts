/** Detects re-entry, so that a hook can ignore the calls that tswarn's own work causes. */
export class Guard {
  #depth = 0;

  get isEntered(): boolean {
    return this.#depth > 0;
  }

  run<Result>(action: () => Result): Result {
    this.enter();
    try {
      return action();
    } finally {
      this.leave();
    }
  }

  /**
   * Use `enter` and `leave` where the two frames of `run` would appear in a stack trace, or slow down capturing one.
   */
  enter(): void {
    this.#depth++;
  }

  leave(): void {
    this.#depth--;
  }
}
