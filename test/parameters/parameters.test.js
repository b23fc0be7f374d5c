import {
  GetSecretValueCommand,
  ResourceNotFoundException,
  SecretsManagerClient,
} from "@aws-sdk/client-secrets-manager";
import { GetParametersCommand, SSMClient } from "@aws-sdk/client-ssm";
import { jest } from "@jest/globals";
import { mockClient } from "aws-sdk-client-mock";
import { DeadlineError, withInterceptors } from "lambda-interceptors";
import { parameters } from "lambda-interceptors/parameters";
import { secret } from "lambda-interceptors/parameters/secrets-manager";
import { ssm } from "lambda-interceptors/parameters/ssm";
import * as v from "valibot";
import { clientSettings } from "../../scripts/local/emulators.js";
import { never, silence, sleep } from "../support/chain.js";
import { shortOfTime } from "../support/http.js";

const loading = (loaders, options) =>
  withInterceptors((_event, _context, { state }) => state, [parameters(loaders, options)]);
afterEach(() => jest.useRealTimers());

describe("parameters", () => {
  test("loads side by side, and overlapping invocations share a fetch", async () => {
    const trace = [];
    const slow = (name) => async () => {
      trace.push(`start ${name}`);
      await sleep(5);
      trace.push("end");
      return name;
    };
    const handler = loading({ a: slow("a"), b: slow("b") });
    expect(await Promise.all([handler(), handler()])).toEqual([
      { a: "a", b: "b" },
      { a: "a", b: "b" },
    ]);
    expect(trace).toEqual(["start a", "start b", "end", "end"]);
  });

  test("a value is refreshed by the first invocation after its age, never by a timer", async () => {
    jest.useFakeTimers();
    let loads = 0;
    const handler = loading({ n: () => ++loads }, { maxAgeMs: 1000 });
    await handler();
    expect(jest.getTimerCount()).toBe(0);
    jest.advanceTimersByTime(999);
    expect(await handler()).toEqual({ n: 1 });
    jest.advanceTimersByTime(600_000);
    expect([loads, await handler()]).toEqual([1, { n: 2 }]);
  });

  test("a failure is not cached, and does not cost the values that did load", async () => {
    const good = jest.fn(() => sleep(5).then(() => 1));
    const handler = loading({ good, flaky: jest.fn().mockRejectedValueOnce(new Error("down")).mockResolvedValue(2) });
    await expect(handler()).rejects.toThrow("down");
    expect([await handler(), good.mock.calls.length]).toEqual([{ good: 1, flaky: 2 }, 1]);
  });

  test("a fetch that hangs past its deadline does not hold up the next invocation", async () => {
    silence();
    const handler = loading({ n: jest.fn(() => 2).mockImplementationOnce(never) });
    await expect(handler({}, shortOfTime.context)).rejects.toThrow(DeadlineError);
    expect(await handler()).toEqual({ n: 2 });
  });

  test("a fetch that ends after a newer one does not replace its value", async () => {
    silence();
    let endFirst;
    const first = new Promise((resolve) => {
      endFirst = resolve;
    });
    const handler = loading({ n: jest.fn(() => "newer").mockReturnValueOnce(first) });
    await expect(handler({}, shortOfTime.context)).rejects.toThrow(DeadlineError);
    expect(await handler()).toEqual({ n: "newer" });
    endFirst("older");
    await sleep(0);
    expect(await handler()).toEqual({ n: "newer" });
  });

  test("mistakes are refused when created", () => {
    expect(() => parameters({ a: "/shop/a" })).toThrow("parameters: a must be a loader");
    expect(() => parameters({}, { maxAge: 1 })).toThrow("unknown option maxAge");
    expect(() => ssm(undefined)).toThrow("ssm: the name must be a non-empty string");
    expect(() => secret("a", { binary: true, json: true })).toThrow("either binary or json");
  });
});

describe("ssm", () => {
  const mock = mockClient(SSMClient);
  const client = new SSMClient(clientSettings());
  const arn = "arn:aws:ssm:us-east-1:123456789012:parameter";
  beforeEach(() => {
    jest.replaceProperty(process, "env", {
      AWS_ACCESS_KEY_ID: "dummy",
      AWS_SECRET_ACCESS_KEY: "dummy",
      AWS_ENDPOINT_URL: "http://127.0.0.1:9",
    });
    mock.reset();
  });
  const serving = (values) =>
    mock.on(GetParametersCommand, { WithDecryption: true }).callsFake(({ Names }) => ({
      InvalidParameters: Names.filter((name) => !(name in values)),
      Parameters: Names.filter((name) => name in values)
        .reverse()
        .map((asked) => {
          const [Name, version] = asked.replace(arn, "").split(":");
          return { Name, ARN: arn + Name, Selector: version && `:${version}`, Value: values[asked] };
        }),
    }));

  test("names go ten to a request, once each, and values stay out of the environment", async () => {
    const values = Object.fromEntries(Array.from({ length: 23 }, (_, n) => [`/p${n}`, `value-${n}`]));
    serving(values);
    const loaders = Object.fromEntries(Object.keys(values).map((name) => [name, ssm(name)]));
    expect(await loading({ ...loaders, again: ssm("/p22") })()).toEqual({ ...values, again: "value-22" });
    expect(mock.calls().map(({ args }) => args[0].input.Names.length)).toEqual([10, 10, 3]);
    expect(JSON.stringify(process.env)).not.toContain("value-");
  });

  test("versions, labels and ARNs get their own values", async () => {
    serving({ "/a": "now", "/a:1": "old", "/a:beta": "next", [`${arn}/b`]: "shared" });
    const loaders = {
      now: ssm("/a", { client }),
      old: ssm("/a:1", { client }),
      next: ssm("/a:beta", { client }),
      shared: ssm(`${arn}/b`, { client }),
    };
    expect(await loading(loaders)()).toEqual({ now: "now", old: "old", next: "next", shared: "shared" });
  });

  test("JSON and a schema apply, and errors name the parameter but never its value", async () => {
    serving({ "/json": '\ufeff{"pin":"hunter2"}', "/text": "hunter2" });
    const load = (name, options) => loading({ value: ssm(name, options) })();
    expect(await load("/json", { json: true, schema: v.object({ pin: v.string() }) })).toEqual({
      value: { pin: "hunter2" },
    });
    await expect(load("/missing")).rejects.toThrow(/^The parameter \/missing does not exist$/);
    await expect(load("/text", { json: true })).rejects.toThrow(/^The parameter \/text is not valid JSON$/);
    await expect(load("/json", { json: true, schema: v.object({ pin: v.number() }) })).rejects.toThrow(
      /^The parameter \/json does not match its schema at: pin$/,
    );
  });
});

describe("secret", () => {
  const client = new SecretsManagerClient(clientSettings());
  const mock = mockClient(client);
  const load = async (stored, options) => {
    mock
      .on(GetSecretValueCommand, { SecretId: "shop/key" })
      .callsFake(async () => (stored instanceof Error ? Promise.reject(stored) : stored));
    return (await loading({ value: secret("shop/key", { client, ...options }) })()).value;
  };

  test.each([
    [{ SecretString: "" }, {}, ""],
    [{ SecretString: '{"a":1}' }, { json: true }, { a: 1 }],
    [{ SecretBinary: Buffer.from("é") }, {}, "é"],
    [{ SecretBinary: Buffer.from([255]) }, { binary: true }, Buffer.from([255])],
  ])("%j with %j is read", async (stored, options, expected) => {
    expect(await load(stored, options)).toEqual(expected);
  });

  test("a schema error has the schema's keys, and not the secret's own", async () => {
    const schema = v.object({ keys: v.record(v.string(), v.object({ tenants: v.array(v.string()) })) });
    await expect(
      load({ SecretString: '{"keys":{"live_1234":{"tenants":["a",7]}}}' }, { json: true, schema }),
    ).rejects.toThrow(/schema at: keys\.\*\.tenants\.1$/);
  });

  test("errors name the secret", async () => {
    await expect(load(new ResourceNotFoundException({ message: "no", $metadata: {} }))).rejects.toThrow(
      "The secret shop/key does not exist",
    );
    await expect(load({ SecretBinary: Buffer.from([255]) })).rejects.toThrow("The secret shop/key is not text");
  });
});
