import { createReadStream } from "node:fs";
import { Readable, Writable } from "node:stream";
import { brotliDecompressSync, constants, gunzipSync } from "node:zlib";
import { DeadlineError } from "lambda-interceptors";
import { bearerAuth, conditional, cors, HttpError, http } from "lambda-interceptors/http";
import { compression } from "lambda-interceptors/http/compression";
import { withStreamingInterceptors } from "lambda-interceptors/stream";
import { httpEvent, invoke, invokeStreaming, lambdaContext } from "lambda-interceptors/testing";
import { never, silence, sleep, throwing, traced } from "../support/chain.js";
import { shortOfTime } from "../support/http.js";
import { run } from "../support/process.js";

const request = (init) => httpEvent({ source: "function-url", ...init });
const stream = (handler, list = [http()], event = request(), options = {}) =>
  invokeStreaming(withStreamingInterceptors(handler, list), event, options);
const bodies = {
  "a Node stream": () => Readable.from(["a", Buffer.from("é")]),
  "a web stream": () => Readable.toWeb(Readable.from([Buffer.from("aé")])),
  "an async iterable": async function* () {
    yield* ["a", "", new Uint8Array(Buffer.from("é"))];
  },
  "a string": () => "aé",
  bytes: () => Buffer.from("aé"),
};

/** The content type and the exact bytes that Lambda gets. */
async function wire(handler, list, event) {
  const chunks = [];
  const sent = {};
  const sink = new Writable({ write: (chunk, _, done) => done(void chunks.push(chunk)) });
  sink.setContentType = (type) => Object.assign(sent, { type });
  expect(await withStreamingInterceptors(handler, list)(event, sink, lambdaContext())).toBeUndefined();
  expect(sink.writableFinished).toBe(true);
  return { ...sent, text: Buffer.concat(chunks).toString() };
}

test("outside Lambda the handler carries the runtime's mark, and invoke() says what to use", async () => {
  const handler = withStreamingInterceptors(() => "", []);
  expect(handler[Symbol.for("aws.lambda.runtime.handler.streaming")]).toBe("response");
  await expect(invoke(handler, {})).rejects.toThrow("test it with invokeStreaming()");
});

describe.each(Object.entries(bodies))("%s", (_, body) => {
  test.each([
    ["a Function URL", [http()], request()],
    ["a REST API", [http()], request({ source: "rest" })],
    ["a Function URL without http()", [], request()],
  ])("is a response's body through %s", async (_, list, event) => {
    const response = await stream(
      () => ({ statusCode: 201, headers: { "X-A": 1 }, cookies: ["a=1", "b=2"], body: body() }),
      list,
      event,
    );
    expect(response).toMatchObject({ status: 201, headers: { "x-a": "1" }, cookies: ["a=1", "b=2"], body: "aé" });
  });

  test("is all that a plain invocation gets", async () => {
    expect((await wire(body, [], {})).text).toBe("aé");
  });
});

test.each([
  ["function-url", "", '{"statusCode":301,"headers":{"location":"/"},"cookies":["a=1"]}'],
  ["rest", undefined, '{"statusCode":301,"headers":{"location":"/"},"multiValueHeaders":{"set-cookie":["a=1"]}}'],
  [
    "function-url",
    Readable.from([]),
    '{"statusCode":301,"headers":{"location":"/","content-type":"application/octet-stream"},"cookies":["a=1"]}',
  ],
])("an empty body still has its prelude for %s", async (source, body, prelude) => {
  const sent = await wire(
    () => ({ statusCode: 301, headers: { location: "/" }, cookies: ["a=1"], body }),
    [http()],
    request({ source }),
  );
  expect(sent).toEqual({ type: "application/vnd.awslambda.http-integration-response", text: prelude + "\0".repeat(8) });
});

test("a web Response streams, and a stream's own statusCode (as on S3's Body) is not the response's", async () => {
  expect(await stream(() => new Response(bodies["a web stream"](), { status: 202 }))).toMatchObject({
    status: 202,
    body: "aé",
  });
  const s3Body = Object.assign(Readable.from(["a"]), { statusCode: 206, headers: { "x-amz-id-2": "x" } });
  expect(await stream(() => s3Body)).toMatchObject({ status: 200, body: "a" });
});

test.each([
  [401, never, [bearerAuth({ verify() {} })], {}],
  [404, throwing(new HttpError(404)), [], {}],
  [500, () => 1n, [], {}],
  [504, never, [], shortOfTime],
])("a %i is an ordinary response", async (status, handler, later, options) => {
  silence();
  const response = await stream(handler, [http(), cors(), ...later], request(), options);
  expect([response.status, response.json().status, response.headers["access-control-allow-origin"]]).toEqual([
    status,
    status,
    "*",
  ]);
});

test("an unresolved error writes nothing, and a REST prelude that is too long is an error", async () => {
  await expect(stream(throwing(new Error("boom")), [], {})).rejects.toThrow("boom");
  const long = () => ({ statusCode: 200, headers: { a: "x".repeat(17_000) } });
  await expect(stream(long, [http()], request({ source: "rest" }))).rejects.toThrow("over the limit of 16384");
});

test("afterCompletion runs once, after the last byte, and is awaited", async () => {
  const trace = [];
  async function* slow() {
    for (const piece of ["1", "2"]) yield sleep(5).then(() => piece);
  }
  const list = [traced("A", trace, { afterCompletion: () => sleep(5).then(() => trace.push("cleaned")) })];
  await stream(slow, list, {}, { onChunk: (chunk) => sleep(2).then(() => trace.push(`${chunk}`)) });
  expect(trace.join(" ")).toBe("A.pre A.post A.send 1 2 A.after cleaned");
});

describe.each([
  ["", []],
  [" through compression", [compression()]],
])("when it goes wrong%s", (_, later) => {
  const event = request({ headers: { "accept-encoding": "gzip" } });
  const text = (body) => ({ statusCode: 200, headers: { "content-type": "text/plain" }, body });
  /** Sources that give one chunk and then do `next`. */
  const sources = {
    node(next, closed) {
      const pieces = ["first"];
      const read = async () => source.push(pieces.pop() ?? (await next()));
      const source = new Readable({
        read: () => read().catch((error) => source.destroy(error)),
        destroy: (error, done) => done(closed() && error),
      });
      return source;
    },
    web: (next, closed) =>
      new ReadableStream({
        start: (queue) => queue.enqueue("first"),
        pull: async (queue) => queue.enqueue(await next().catch((error) => closed() && Promise.reject(error))),
        cancel: closed,
      }),
    iterable: (next, closed) => {
      const pieces = ["first"];
      return {
        [Symbol.asyncIterator]: () => ({
          next: async () => ({ value: pieces.pop() ?? (await next()) }),
          return: closed,
        }),
      };
    },
  };

  describe.each(Object.entries(sources))("with a %s source", (kind, source) => {
    test.each([
      ["a failure", () => sleep(5).then(throwing(new Error("disk"))), {}, { message: "disk" }],
      [
        "a closed connection",
        () => sleep(1).then(() => "more"),
        { onChunk: throwing(new Error("reset")) },
        { name: "ConnectionClosedError" },
      ],
      ["the deadline, while reading", never, shortOfTime, { name: "DeadlineError" }],
      [
        "the deadline, while writing",
        async () => "x".repeat(100_000),
        { ...shortOfTime, onChunk: never },
        { name: "DeadlineError" },
      ],
    ])("%s closes it, reaches afterCompletion once and fails the invocation", async (_, next, options, expected) => {
      const seen = [];
      const list = [{ afterCompletion: (_, error) => seen.push(error) }, http(), ...later];
      const error = await stream(() => text(source(next, () => seen.push("closed"))), list, event, options).catch(
        (thrown) => thrown,
      );
      expect(error).toMatchObject(expected);
      expect(seen).toEqual(["closed", error]);
    });

    if (kind === "iterable") return;
    test.each([
      ["a HEAD", [], { method: "HEAD" }],
      ["a 304", [conditional()], { headers: { "if-none-match": '"v1"', "accept-encoding": "gzip" } }],
      ["a postHandle that throws", [{ postHandle: throwing(new HttpError(409)) }], {}],
      ["a beforeSend that replaces it", [{ beforeSend: () => "other" }], {}],
    ])("it is closed when %s leaves it unsent", async (_, earlier, init) => {
      let closed = 0;
      const handler = () => ({
        statusCode: 200,
        headers: { etag: '"v1"', "content-type": "text/plain" },
        body: source(never, () => ++closed),
      });
      await stream(
        handler,
        [http(), ...earlier, ...later],
        request({ headers: { "accept-encoding": "gzip" }, ...init }),
      );
      expect(closed).toBe(1);
    });
  });
});

test("a generator's own async cleanup finishes before afterCompletion", async () => {
  const trace = [];
  async function* endless() {
    try {
      for (;;) yield "x".repeat(100_000);
    } finally {
      await new Promise(setImmediate);
      trace.push("released");
    }
  }
  await expect(
    stream(endless, [{ afterCompletion: () => trace.push("after") }], {}, { onChunk: throwing(new Error("reset")) }),
  ).rejects.toThrow("closed");
  expect(trace).toEqual(["released", "after"]);
});

test.each([
  ["the connection's own error", "error", 0],
  ["any other error", 'new Error("unrelated")', 1],
])("when the connection fails, an unhandled rejection with %s gives the right exit code", async (_, reason, code) => {
  const source = `import { PassThrough } from "node:stream";
    import { withStreamingInterceptors } from "lambda-interceptors/stream";
    const [sink, error] = [new PassThrough(), new Error("reset")];
    withStreamingInterceptors(() => new Promise(() => {}), [])({}, sink, {});
    sink.emit("error", error);
    Promise.reject(${reason});
    setTimeout(() => process.exit(process.listenerCount("unhandledRejection")), 20);`;
  expect((await run(process.execPath, ["--input-type=module", "-e", source])).code).toBe(code);
});

test("a stream that comes after the deadline is closed", async () => {
  const late = Readable.from(["a"]);
  await expect(stream(() => sleep(60).then(() => late), [], {}, shortOfTime)).rejects.toThrow(DeadlineError);
  await sleep(80);
  expect(late.destroyed).toBe(true);
});

test("a source that fails before it is read, or gives objects, fails the invocation and not the process", async () => {
  await expect(stream(() => createReadStream("/no/such/file"), [{ postHandle: () => sleep(20) }], {})).rejects.toThrow(
    "ENOENT",
  );
  await expect(stream(() => Readable.from([{ id: 1 }]))).rejects.toThrow("must give strings or bytes");
});

test.each([
  ["gzip", (bytes) => gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH })],
  ["br", (bytes) => brotliDecompressSync(bytes, { finishFlush: constants.BROTLI_OPERATION_FLUSH })],
])("%s holds back no server-sent event", async (coding, decode) => {
  const received = [];
  async function* events() {
    for (const n of [1, 2, 3]) {
      yield `data: ${n}\n\n`;
      while (!received.length || !`${decode(Buffer.concat(received))}`.includes(`data: ${n}`)) await sleep(1);
    }
  }
  const handler = () => ({ statusCode: 200, headers: { "content-type": "text/event-stream" }, body: events() });
  const response = await stream(handler, [http(), compression()], request({ headers: { "accept-encoding": coding } }), {
    onChunk: (chunk) => received.push(chunk),
  });
  expect([response.headers["content-encoding"], `${decode(response.bytes)}`]).toEqual([
    coding,
    "data: 1\n\ndata: 2\n\ndata: 3\n\n",
  ]);
});
