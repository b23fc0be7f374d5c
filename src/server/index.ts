export { type ListenerOptions, requestListener, type ServedHandler } from "./listener.js";
export { type RunningServer, type ServeOptions, serve } from "./serve.js";
