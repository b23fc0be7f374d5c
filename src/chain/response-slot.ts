interface Assignment {
  readonly response: unknown;
  /** It may have come from work that the chain has stopped waiting for. */
  suspect: boolean;
}

/** A chain's response, and what the hook that is running has assigned to it through the invocation. */
export class ResponseSlot {
  /** The response that the chain has accepted. */
  accepted: unknown;
  /** Whether work that the chain stopped waiting for may still be running. */
  hasAbandonedWork = false;
  #assignment: Assignment | undefined;

  /** What `invocation.response` shows. */
  get current(): unknown {
    return this.#assignment && !this.#assignment.suspect ? this.#assignment.response : this.accepted;
  }

  /**
   * Abandoned work has the same invocation as the hook that is running. So while there is any, an assignment counts only
   * if that hook ends without waiting for anything more.
   */
  assign(response: unknown): void {
    const assignment = { response, suspect: false };
    this.#assignment = assignment;
    if (!this.hasAbandonedWork) return;
    afterPendingPromises(() => {
      assignment.suspect = true;
    });
  }

  /** Call it as a hook returns its promise: what has been assigned up to then is that hook's own. */
  trustAssignment(): void {
    if (this.#assignment) this.#assignment = { ...this.#assignment };
  }

  /** What a hook that returned `returned` has assigned, if anything. The `false` of `respond` vouches for it. */
  takeAssignment(returned?: unknown): { response: unknown } | undefined {
    const assignment = this.#assignment;
    this.#assignment = undefined;
    return assignment?.suspect && returned !== false ? undefined : assignment;
  }

  /** The response that a hook gave by assigning or by returning it, or nothing if it gave none. */
  takeGiven(returned: unknown): { response: unknown } | undefined {
    const assignment = this.takeAssignment(returned);
    const isVerdict = returned === undefined || returned === null || typeof returned === "boolean";
    if (assignment && isVerdict) return assignment;
    return returned === undefined ? undefined : { response: returned };
  }
}

/** Node runs a tick that a promise has queued only when no other promise can go on. */
function afterPendingPromises(callback: () => void): void {
  Promise.resolve().then(() => process.nextTick(callback));
}
