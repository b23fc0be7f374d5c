import { invokeLocal } from "./local/serverless-cli.js";

const requests = [
  ["An accepted purchase", "ada-token", '{"item":"tea"}'],
  ["A refused caller", "stolen-token", '{"item":"tea"}'],
  ["A failing request", "ada-token", "{"],
];
for (const [title, token, body] of requests) {
  const { logs, result } = await invokeLocal("purchase", { headers: { authorization: `Bearer ${token}` }, body });
  console.log(
    `\n${title}\n${logs.map((line) => `  ${line}\n`).join("")}  => ${result.statusCode ?? result.errorType} ${result.body ?? result.errorMessage}`,
  );
}
