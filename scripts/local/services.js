import { startDynamoDb, startParameterStore, startSqs } from "./emulators.js";
import { offlineEnvironment, serverless } from "./serverless-cli.js";
import { startTokenIssuer } from "./token-issuer.js";

/**
 * Starts everything that the shop needs, on loopback. `flags` and `env` point a Serverless command at it, and `env`
 * alone is enough to run a function without Serverless.
 */
export async function startServices({ cwd } = {}) {
  // The lockfile pins an SDK that runs on Node 20, so its notice about later releases is only noise here.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
  const issuer = await startTokenIssuer();
  const flags = ["--stage", "local", "--param", `tokenIssuer=${issuer.url}`];
  const printed = await serverless(["print", "--format", "json", ...flags], { cwd });
  if (printed.code !== 0) {
    await issuer.stop();
    throw new Error(`serverless.yml cannot be read:\n${printed.stdout}${printed.stderr}`);
  }
  const { provider, resources } = JSON.parse(printed.stdout);
  const declared = (type) =>
    Object.fromEntries(
      Object.entries(resources.Resources).flatMap(([id, { Type, Properties }]) =>
        Type === type ? [[id, Properties]] : [],
      ),
    );

  const [dynamo, sqs, ssm] = await Promise.all([
    startDynamoDb(Object.values(declared("AWS::DynamoDB::Table"))),
    startSqs(declared("AWS::SQS::Queue")),
    startParameterStore(Object.values(declared("AWS::SSM::Parameter"))),
  ]);
  const env = {
    ...offlineEnvironment,
    ...provider.environment,
    AWS_ENDPOINT_URL_DYNAMODB: dynamo.url,
    AWS_ENDPOINT_URL_SQS: sqs.url,
    AWS_ENDPOINT_URL_SSM: ssm.url,
  };
  const stop = () => Promise.all([issuer, dynamo, sqs, ssm].map((service) => service.stop()));
  return { flags, env, tokenFor: issuer.tokenFor, dynamo, sqs, stop };
}
