/** Tells whether the running code is inside a certain stretch, so that a hook can step aside for its own work. */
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

  /** Use `enter` and `leave` where the two frames of `run` would show in a stack, or make it dearer to take. */
  enter(): void {
    this.#depth++;
  }

  leave(): void {
    this.#depth--;
  }
}
