// One server in a process of its own. It tells when it began to load and that it listens, and then its heap on demand.
const [path, port] = process.argv.slice(2);
const send = process.send.bind(process);
process.on("disconnect", () => process.exit(0));
process.on("message", () => {
  gc();
  send(process.memoryUsage().heapUsed / 1024);
});

const startedAt = process.hrtime.bigint();
await (await import(path)).listen(Number(port));
send(`${startedAt}`);
