import { cors, http, router, securityHeaders } from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { requestLog } from "lambda-interceptors/observability";

/** The router, with what every route shares. */
export const api = router([requestLog(), http(), cors(), securityHeaders(), compression()]);
