import type { Serverless, SetupError } from "../framework.js";
import type { NodeFunction } from "../node-function.js";
import { doorsOf, exampleFor } from "./doors.js";
import { type BuiltEvent, commandLine, type Flags, refusal } from "./flags.js";
import { exampleCommand, messageEvent, sourceOf } from "./message-event.js";
import { requestEvent } from "./request-event.js";

/** The event that the flags ask for. If they do not suit the function, the error shows a command that does. */
export function eventFor(flags: Flags, target: NodeFunction, serverless: Serverless): BuiltEvent {
  const { name } = target;
  const doors = doorsOf(target, serverless);
  const source = sourceOf(target);
  function refuse(problem: string): SetupError {
    const door = doors.find(({ isMapped }) => !isMapped);
    const commands = [door && commandLine(name, ["request", exampleFor(door)]), source && exampleCommand(name, source)];
    return refusal(problem, commands.filter(Boolean).join("\n") || commandLine(name, ["data", "{}"]));
  }

  if (flags.request !== undefined) {
    if (flags.messages.length > 0) throw refuse("Give --request or --message, and not both.");
    if (doors.length === 0)
      throw refuse(`Function ${name} has no httpApi, http, alb or url, so no request can reach it.`);
    return requestEvent(name, doors, flags);
  }
  if (flags.headers.length > 0 || flags.authorizer !== undefined)
    throw refuse("--header and --authorizer need --request.");
  if (flags.body) throw refuse("--message has the record's text, so it takes no --data or --path.");
  if (!source) throw refuse(`Function ${name} has no queue, stream, topic, bucket or rule that could send a message.`);
  return messageEvent(name, source, flags.messages, serverless);
}
