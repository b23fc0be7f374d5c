export type { ResponseStream } from "./sink.js";
export { withStreamingInterceptors } from "./with-streaming-interceptors.js";
