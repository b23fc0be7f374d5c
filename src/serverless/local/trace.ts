// What `--trace` prints. It wraps the hooks from outside, so that neither the engine nor a deployed function has any of this.
import type { Surroundings } from "../../engine/chain/chain.js";
import type { Interceptor } from "../../engine/chain/interceptor.js";
import { internalsOf } from "../../engine/chain/internals.js";
import type { Invocation } from "../../engine/chain/invocation.js";
import type { Link, Plan } from "../../engine/chain/plan.js";
import { type EventKind, isRecordsOwnChain } from "../../engine/outcome/verdict.js";
import { type PlanWatcher, planWatcherKey } from "../../engine/wrapping/start-chain.js";
import { isThenable } from "../../utils/awaitable.js";
import { oneLine } from "../../utils/text.js";

const hooks = ["preHandle", "postHandle", "resolveError", "beforeSend", "afterCompletion"] as const;
type Hook = (typeof hooks)[number] | "scope" | "handler";

const hookWidth = "afterCompletion".length;
const timeWidth = "1000.0 ms".length;

const colourCodes = { dim: 2, red: 31, green: 32, yellow: 33 };
type Colour = keyof typeof colourCodes;
const colourOfNote: Record<string, Colour> = {
  stopped: "yellow",
  threw: "red",
  cut: "red",
  answered: "green",
};

/** A hook that is running. */
interface Step {
  hook: Hook;
  name: string;
  startedAt: number;
  /** Whether a line has said that it has started, as one does before the lines of a chain inside it. */
  isAnnounced?: boolean;
}

/** Prints the steps of one chain. */
class ChainTrace {
  readonly indent: string;
  readonly #outer: ChainTrace | undefined;
  readonly #nameWidth: number;
  readonly #hasColour: boolean;
  #running: Step | undefined;

  constructor(plan: Plan, outer: ChainTrace | undefined, indent: string, hasColour: boolean) {
    this.indent = indent;
    this.#outer = outer;
    this.#nameWidth = Math.max(0, ...plan.links.map(({ name }) => name.length));
    this.#hasColour = hasColour;
  }

  /** Calls a hook, and prints its line when it has ended. `noteOn` says what its result means. */
  watch(hook: Hook, name: string, call: () => unknown, noteOn: (returned: unknown) => string): unknown {
    const step: Step = { hook, name, startedAt: performance.now() };
    this.#running = step;
    const end = (note: string) => {
      if (this.#running === step) this.#running = undefined;
      this.print(step, note);
    };
    let returned: unknown;
    try {
      returned = call();
    } catch (thrown) {
      end("threw");
      throw thrown;
    }
    if (!isThenable(returned)) {
      end(noteOn(returned));
      return returned;
    }
    // The chain gets this promise, since a query builder runs its query each time that its `then` is called.
    const pending = Promise.resolve(returned);
    pending.then(
      (value) => end(noteOn(value)),
      () => end("threw"),
    );
    return pending;
  }

  /** Prints the step that is running, which would otherwise get no line if it never ends. */
  noteCutoff(): void {
    if (this.#running) this.print(this.#running, "cut off");
    this.#running = undefined;
  }

  /** Prints one line. */
  print({ hook, name, startedAt }: Step, note: string): void {
    if (this.#outer) this.#outer.#announce();
    const time = `${(performance.now() - startedAt).toFixed(1)} ms`.padStart(timeWidth);
    const columns = [
      this.#paint("dim", hook.padEnd(hookWidth)),
      oneLine(name).padEnd(this.#nameWidth),
      this.#paint("dim", time),
      this.#paint(colourOfNote[note.split(" ")[0] as string] ?? "dim", note),
    ];
    process.stderr.write(`${(this.indent + columns.join("  ")).trimEnd()}\n`);
  }

  #announce(): void {
    if (!this.#running || this.#running.isAnnounced) return;
    this.#running.isAnnounced = true;
    this.print(this.#running, "started");
  }

  #paint(colour: Colour, text: string): string {
    return this.#hasColour && text ? `\x1b[${colourCodes[colour]}m${text}\x1b[0m` : text;
  }
}

function tracedInterceptor({ interceptor, name }: Link, trace: ChainTrace): Interceptor {
  const traced: Record<string, (invocation: Invocation, second: never) => unknown> = {};
  for (const hook of hooks) {
    if (!interceptor[hook]) continue;
    traced[hook] = (invocation, ...more) => {
      const responseNow = () => (hook === "afterCompletion" ? undefined : invocation.response);
      const before = responseNow();
      function noteOn(returned: unknown): string {
        if (hook === "preHandle") return returned === false ? "stopped" : "";
        const passes =
          returned === undefined || hook === "afterCompletion" || (hook === "resolveError" && returned === false);
        return passes && responseNow() === before ? "" : "answered";
      }
      return trace.watch(
        hook,
        name,
        () => Reflect.apply(interceptor[hook] as () => unknown, interceptor, [invocation, ...more]),
        noteOn,
      );
    };
  }
  if (interceptor.scope) {
    traced.scope = (invocation, proceed: () => Promise<unknown>) => {
      const opening: Step = { hook: "scope", name, startedAt: performance.now() };
      function proceedAloud(): Promise<unknown> {
        trace.print(opening, "opened");
        return proceed();
      }
      return trace.watch(
        "scope",
        name,
        () => interceptor.scope?.(invocation, proceedAloud),
        () => "closed",
      );
    };
  }
  return traced;
}

/** Has every chain of this process print its steps to standard error. They hold no values, since those may be secrets. */
export function installTrace(hasColour: boolean): void {
  const traces = new WeakMap<object, ChainTrace>();
  /** The records of a batch are counted by their shared context. */
  const recordCounts = new WeakMap<object, number>();

  function indentFor(kind: EventKind, { context, outer }: Surroundings, around: ChainTrace | undefined): string {
    const outerIndent = around?.indent ?? "";
    if (!isRecordsOwnChain(kind, outer)) return around ? `${outerIndent}  ` : "";
    const count = (recordCounts.get(Object(context)) ?? 0) + 1;
    recordCounts.set(Object(context), count);
    return `${outerIndent}  record ${count}  `;
  }

  const watcher: PlanWatcher = (plan, kind, surroundings) => {
    const { clock, outer } = surroundings;
    const around = outer && traces.get(Object(internalsOf(outer).clock));
    const trace = new ChainTrace(plan, around, indentFor(kind, surroundings, around), hasColour);
    traces.set(clock, trace);
    clock.signal.addEventListener("abort", () => trace.noteCutoff());

    const links = plan.links.map((link) => ({ ...link, interceptor: tracedInterceptor(link, trace) }));
    const { handler } = plan;
    const { onCleanupError } = plan.options;
    const originalOf = (traced: Interceptor) =>
      plan.links[links.findIndex((link) => link.interceptor === traced)]?.interceptor;
    return {
      links,
      handler: (...parameters) =>
        trace.watch(
          "handler",
          "",
          () => handler(...parameters),
          () => "answered",
        ),
      intercepted: plan.intercepted ?? plan.handler,
      options: {
        ...plan.options,
        onCleanupError: onCleanupError && ((error, traced) => onCleanupError(error, originalOf(traced) ?? traced)),
      },
    };
  };
  Object.assign(globalThis, { [planWatcherKey]: watcher });
}
