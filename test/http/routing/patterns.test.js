import fc from "fast-check";
import { http, router } from "lambda-interceptors/http";
import { send } from "../../support/http.js";

function routing(patterns) {
  const api = router([http()]);
  for (const pattern of patterns) api.route(`GET ${pattern}`, ({ state }) => ({ pattern, params: state.params }));
  return async (path) => (await send(api.handler, { source: "rest", path })).json();
}

const patterns = [
  "/files/{name}",
  "/files/{name}.json",
  "/files/index.json",
  "/pages/*.html",
  "/at/{lat}-{lng}",
  "/users/{id:\\d+}",
  "/users/{code:[A-Z]{2}}/flag",
  "/static/{*rest}",
  "/**/favicon.ico",
];

test.each([
  ["/files/a.txt", "/files/{name}", { name: "a.txt" }],
  ["/files/a.b.json", "/files/{name}.json", { name: "a.b" }],
  ["/files/caf%C3%A9%0A.json", "/files/{name}.json", { name: "café\n" }],
  ["/files/.json", "/files/{name}", { name: ".json" }],
  ["/files/index.json", "/files/index.json", {}],
  ["/pages/a.html", "/pages/*.html", {}],
  ["/at/51.5-0.1", "/at/{lat}-{lng}", { lat: "51.5", lng: "0.1" }],
  ["/users/42", "/users/{id:\\d+}", { id: "42" }],
  ["/users/NZ/flag", "/users/{code:[A-Z]{2}}/flag", { code: "NZ" }],
  ["/favicon.ico", "/**/favicon.ico", {}],
  ["/a/b/favicon.ico", "/**/favicon.ico", {}],
])("%s goes to %s in any order of registration", async (path, pattern, params) => {
  for (const order of [patterns, patterns.toReversed()])
    expect(await routing(order)(path)).toEqual({ pattern, params });
});

test("{*rest} takes any number of segments, none included", async () => {
  const get = routing(patterns);
  expect([(await get("/static/a/b%20c")).params, (await get("/static")).params]).toEqual([
    { rest: "/a/b c" },
    { rest: "" },
  ]);
});

test.each(["/pages/ahtml", "/users/42x", "/users/42%0A", "/users/NZL/flag", "/at/5", "/favicon.ico/a"])(
  "%s matches nothing",
  async (path) => {
    expect((await routing(patterns)(path)).status).toBe(404);
  },
);

test.each([
  ["/a/**/b", "only at its"],
  ["/{a}{b}", "has the segment"],
  ["/{a:(?=x)x}", "lookarounds"],
  ["/{a:(x)\\1}", "backreferences"],
  ["/{a:[}", "cannot be used"],
  ["/{a:(x{100}){100}}", "repeats too much"],
])("%s is refused when registered", (pattern, message) => {
  expect(() => routing([pattern])).toThrow(message);
});

test("expressions that would hang JavaScript's own engine give their answer", async () => {
  const get = routing(["/x/{a:(a+)+b}", "/y/{a}-{b}-{c}-{d}-{e}.json"]);
  expect((await get(`/x/${"a".repeat(4000)}`)).status).toBe(404);
  expect((await get(`/y/${"-".repeat(4000)}`)).status).toBe(404);
});

test("an expression matches just what JavaScript's does", async () => {
  const { expression } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("a", "b", "[ab]", "[^a]", "\\d", "."),
      tie("expression").map((inner) => `(?:${inner})`),
    ),
    piece: fc
      .tuple(tie("atom"), fc.constantFrom("", "", "*", "+", "?", "{2}", "{1,2}", "+?"))
      .map((each) => each.join("")),
    expression: fc
      .array(fc.array(tie("piece"), { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 2 })
      .map((options) => options.map((pieces) => pieces.join("")).join("|")),
  }));
  const text = fc.string({ unit: fc.constantFrom("a", "b", "1"), minLength: 1, maxLength: 5 });
  const outcomes = new Set();
  const property = fc.asyncProperty(expression, text, async (source, value) => {
    const matches = new RegExp(`^(?:${source})$`).test(value);
    outcomes.add(matches);
    expect((await routing([`/{id:${source}}`])(`/${value}`)).params).toEqual(matches ? { id: value } : undefined);
  });
  await fc.assert(property, { seed: 14, numRuns: 500 });
  expect(outcomes.size).toBe(2);
});
