// A relay on loopback between a pool and Postgres, whose connections a test can break.
import { once } from "node:events";
import { connect, createServer } from "node:net";

/** `onAnswer(data, link)` sees what Postgres sends, and returns false to keep it from the client. */
export async function startRelay(port, onAnswer = () => true) {
  const links = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const postgres = connect({ host: "127.0.0.1", port, noDelay: true });
    const link = {
      client,
      /** While set, nothing passes either way, as when a NAT gateway has forgotten the connection. */
      isSilent: false,
      cut() {
        links.delete(link);
        for (const socket of [client, postgres]) socket.destroy();
      },
    };
    links.add(link);
    client.on("data", (data) => link.isSilent || postgres.write(data));
    postgres.on("data", (data) => link.isSilent || onAnswer(data, link) === false || client.write(data));
    client.on("error", () => {}).on("close", link.cut);
    postgres.on("error", () => {}).on("close", () => client.end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    port: server.address().port,
    links,
    stop() {
      for (const link of links) link.cut();
      server.close();
    },
  };
}

/** Whether this is Postgres's word that it has committed. */
export const confirmsCommit = (data) => data.includes("COMMIT\0");
