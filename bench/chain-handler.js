/** The handler inside the five interceptors. With `waits` it yields to the event loop, as I/O would. */
export const chainHandler = (waits) =>
  waits ? (event) => new Promise((resolve) => setImmediate(resolve, event)) : async (event) => event;
