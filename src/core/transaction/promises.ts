import { ignore } from "../../utils/awaitable.js";

/** A promise with its `resolve` and `reject`. Its rejection is never an unhandled one. */
export function deferred<Value>() {
  let resolve: (value: Value | Promise<Value>) => void = ignore;
  let reject: (error: unknown) => void = ignore;
  const promise = new Promise<Value>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  promise.catch(ignore);
  return { promise, resolve, reject };
}

/** `await` calls the `then` of a subclass. */
class WatchedPromise<Value> extends Promise<Value> {
  onWait = ignore;

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<Next = Value, Recovered = never>(
    onValue?: ((value: Value) => Next | PromiseLike<Next>) | null,
    onError?: ((error: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Next | Recovered> {
    this.onWait();
    return super.then(onValue, onError);
  }
}

/** A promise that settles as this one does, and tells when somebody starts to wait for it. */
export function watched(promise: Promise<void>, onWait: () => void): Promise<void> {
  const copy = new WatchedPromise<void>((resolve, reject) => promise.then(resolve, reject));
  copy.catch(ignore);
  copy.onWait = onWait;
  return copy;
}
