import { startOffline } from "../../scripts/local/offline.js";
import { root } from "../support/process.js";

const cwd = `${root}test/e2e/functions/guarded`;
let offline;
beforeAll(async () => {
  offline = await startOffline({ flags: [] }, { cwd });
});
afterAll(() => offline?.stop());

const call = (path, token) => fetch(offline.url + path, { headers: token ? { authorization: `Bearer ${token}` } : {} });

describe.each(["/dev/rest-token", "/dev/rest-request", "/http-policy", "/http-simple"])("%s", (path) => {
  test("the backend reads what the authorizer said", async () => {
    expect(await (await call(path, "ada")).json()).toEqual({
      kind: "lambda",
      id: "ada",
      claims: { isAdmin: false, groups: ["non admin"] },
      scopes: [],
      groups: ["non admin"],
    });
  });

  test("everyone else is kept out", async () => {
    const responses = [await call(path), await call(path, "unknown"), await call(path, "eve")];
    expect(responses.map(({ status }) => status)).toEqual([401, 401, 403]);
  });
});

test.each(["/dev/rest-open", "/http-open"])("%s, whose authorizer was forgotten, is a 401", async (path) => {
  expect((await call(path, "ada")).status).toBe(401);
});
