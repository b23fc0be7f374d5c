// Builds the event for `--message`, from the first of a function's sources that has records.
import { isJsonObject } from "../../payloads/json-object.js";
import { parseJson } from "../../payloads/parse-json.js";
import type { Serverless } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { type BuiltEvent, commandLine, refusal } from "./flags.js";
import { brokenJsonWarnings } from "./request-event.js";
import { builders } from "./source-records.js";
import { unimitatedWarnings } from "./unimitated.js";

/** One of a function's sources of records. */
export interface Source {
  /** Its key in serverless.yml. */
  type: string;
  event: unknown;
}

const batchTypes = ["sqs", "stream", "kafka", "msk"];

/** The first source that `--message` can stand for. */
export function sourceOf({ section }: NodeFunction): Source | undefined {
  const sources = (section.events ?? []).flatMap((each) =>
    Object.entries(each ?? {}).map(([type, event]) => ({ type, event })),
  );
  return sources.find(({ type }) => Object.hasOwn(builders, type));
}

/** What a rule sends in place of its event, if it is told to. */
function replacementOf({ event }: Source): string | undefined {
  const { input, inputPath, inputTransformer } = Object(event);
  if (input !== undefined) return typeof input === "string" ? input : JSON.stringify(input);
  return inputPath || inputTransformer ? "{}" : undefined;
}

/** A command that sends something that this source could. */
export function exampleCommand(name: string, source: Source): string {
  const replacement = replacementOf(source);
  if (replacement !== undefined) return commandLine(name, ["data", replacement]);
  return commandLine(name, ["message", source.type === "s3" ? "folder/file.txt" : '{"id":"7"}']);
}

/** The source's ARN if it is written out, and the properties of its resource if this service declares that. */
function lookUp(
  event: unknown,
  { service }: Serverless,
): { arn: string | undefined; properties: Record<string, unknown> } {
  const { arn = event } = Object(event);
  const attribute = Object(arn)["Fn::GetAtt"];
  const id = typeof attribute === "string" ? attribute.split(".")[0] : attribute?.[0];
  return {
    arn: typeof arn === "string" && arn.startsWith("arn:") ? arn : undefined,
    properties: service.resources?.Resources?.[id]?.Properties ?? {},
  };
}

/** The event that the source would send with these messages. */
export function messageEvent(
  name: string,
  source: Source,
  messages: readonly string[],
  serverless: Serverless,
): BuiltEvent {
  const { type, event } = source;
  const refuse = (problem: string) => refusal(problem, exampleCommand(name, source));
  if (replacementOf(source) !== undefined)
    throw refuse(`The ${type} event of function ${name} sends its own input, and no message.`);
  if (messages.length > 1 && !batchTypes.includes(type))
    throw refuse(`A source of type ${type} sends one message at a time.`);

  function objectIn(text: string): Record<string, unknown> {
    const notAnObject = () => refuse(`For a source of type ${type}, --message takes a JSON object.`);
    const value = parseJson(text, notAnObject, { largeIntegers: type === "stream" ? "bigint" : undefined });
    if (!isJsonObject(value)) throw notAnObject();
    return value as Record<string, unknown>;
  }

  const written = typeof event === "string" ? {} : Object(event);
  const shortName = typeof event === "string" ? event : undefined;
  const sending = { messages, objectIn, written, shortName, ...lookUp(event, serverless), service: serverless.service };
  const warnings = [
    ...unimitatedWarnings(event),
    ...new Set(messages.flatMap((message) => brokenJsonWarnings("A message", Buffer.from(message)))),
  ];
  if (messages.length > written.batchSize)
    warnings.push(`AWS would split these messages, since batchSize is ${written.batchSize}.`);
  return { event: builders[type as keyof typeof builders](sending), warnings };
}
