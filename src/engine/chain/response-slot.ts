import type { Invocation } from "./invocation.js";

/** A response, wrapped since `undefined` is a response too. */
interface Given {
  readonly response: unknown;
}

/** A chain's response, and what the hook that is running has assigned to it through the invocation. */
export class ResponseSlot {
  /** The response that the chain has accepted. */
  accepted: unknown;
  #assignment: Given | undefined;
  #owner: Invocation;
  #isClosed = false;

  constructor(owner: Invocation) {
    this.#owner = owner;
  }

  /** The one invocation object through which a response can be assigned. */
  get owner(): Invocation {
    return this.#owner;
  }

  /** What `invocation.response` shows. */
  get current(): unknown {
    if (this.#isClosed) return copyOf(this.accepted, new Map());
    return this.#assignment ? this.#assignment.response : this.accepted;
  }

  /** From now on nothing can change the response: assignments are ignored, and a hook that reads it gets a copy. */
  close(): void {
    this.#isClosed = true;
  }

  /** Notes an assignment, unless it comes through an invocation object that abandoned work holds. */
  assign(through: Invocation, response: unknown): void {
    if (through === this.#owner) this.#assignment = { response };
  }

  /** Drops what has been assigned, and from now on takes assignments only through `owner`. */
  handOverTo(owner: Invocation): void {
    this.#owner = owner;
    this.#assignment = undefined;
  }

  /** What the hook that has just ended assigned, if anything. */
  takeAssignment(): Given | undefined {
    const assignment = this.#assignment;
    this.#assignment = undefined;
    return assignment;
  }

  /** The response that a hook gave by assigning or by returning it, or nothing if it gave none. */
  takeGiven(returned: unknown): Given | undefined {
    return givenBy(this.takeAssignment(), returned);
  }
}

/** A returned response wins over an assigned one, but the `false` of `respond` and its like are not responses. */
export function givenBy(assignment: Given | undefined, returned: unknown): Given | undefined {
  const isDecision = returned === undefined || returned === null || typeof returned === "boolean";
  if (assignment && isDecision) return assignment;
  return returned === undefined ? undefined : { response: returned };
}

/** Copies plain objects and arrays all the way down. Anything else, such as a stream, stays itself. */
function copyOf(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  const isPlain = Array.isArray(value) || !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
  if (!isPlain || copies.has(value)) return copies.get(value) ?? value;
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = copyOf(copy[key], copies);
  return copy;
}
