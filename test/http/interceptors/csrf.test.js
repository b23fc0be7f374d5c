import { csrf } from "lambda-interceptors/http";
import { behindHttp, send, sources } from "../../support/http.js";

const handler = behindHttp(() => 1, [csrf({ trustedOrigins: ["https://App.example:443"] })]);

test.each([
  ["GET", "cross-site", "https://other.example", 200],
  ["OPTIONS", "cross-site", "https://other.example", 200],
  ["POST", "same-origin", "https://cdn.example", 200],
  ["POST", "none", undefined, 200],
  ["POST", "same-site", "https://blog.api.example", 403],
  ["DELETE", "cross-site", "https://api.example", 403],
  ["POST", "cross-site", undefined, 403],
  ["POST", "cross-site", "https://app.example", 200],
  ["POST", "cross-site", "http://app.example", 403],
  ["POST", undefined, undefined, 200],
  ["POST", undefined, "http://API.example", 200],
  ["POST", undefined, "https://api.example:8443", 403],
  ["POST", undefined, "https://other.example/api.example", 403],
  ["POST", undefined, "null", 403],
])("%s with Sec-Fetch-Site %s and Origin %s is a %i", async (method, site, origin, status) => {
  const headers = { Host: "api.example", "Sec-Fetch-Site": site, Origin: origin };
  for (const source of sources) expect((await send(handler, { source, method, headers })).status).toBe(status);
});

test.each(["app.example", "https://app.example/", "https://*.example", "null"])("%s cannot be trusted", (origin) => {
  expect(() => csrf({ trustedOrigins: [origin] })).toThrow("with no path or *");
});
