import { causesOf, thrownValueOf } from "../engine/chain/errors.js";
import type { Invocation, NoState } from "../engine/chain/invocation.js";
import { roleKey } from "../engine/wrapping/roles.js";
import { aBoolean, aFunction, check, checkOptions, type Rule } from "../utils/options.js";

const aClass: Rule = {
  accepts: (value) => typeof value === "function" && value.prototype !== undefined,
  expected: "a class, such as RangeError",
};

/** A process can load both the ES module and the CommonJS build, and each has its own copy of our error classes. */
const isFromOtherBuild = (value: unknown, errorClass: object): boolean =>
  Object.hasOwn(errorClass, "~class") && Object(value).constructor?.["~class"] === Object(errorClass)["~class"];

/** Options for `exceptionHandler`. */
export interface ExceptionHandlerOptions {
  /** Also matches an error's causes, nearest first. An ORM often wraps its driver's error. Default `false`. */
  causes?: boolean | undefined;
}

/**
 * Answers errors of one class and its subclasses, as Spring's `@ExceptionHandler` does. Other errors pass on, and so does
 * one for which `handle` returns nothing. Of several that match, the last in the list is asked first.
 *
 * @example
 * exceptionHandler(OutOfStock, (error) => new HttpError(409, `No more ${error.item}`))
 */
export function exceptionHandler<Caught, Response, Event = unknown, Needs = NoState>(
  errorClass: abstract new (...parameters: never[]) => Caught,
  handle: (error: Caught, invocation: Invocation<Event, Needs>) => Response,
  options: ExceptionHandlerOptions = {},
): NoInfer<{
  readonly name: string;
  resolveError(invocation: Invocation<Event, Needs>, error: Error): Response | undefined;
}> {
  check("exceptionHandler", "the first argument", errorClass, aClass);
  check("exceptionHandler", "the second argument", handle, aFunction);
  checkOptions("exceptionHandler", options, { causes: aBoolean });
  const { causes } = options;
  // Inside Jest, Node's own errors are not instances of Error.
  const takesAll = (errorClass as unknown) === Error;
  return {
    ...{ [roleKey]: "exceptionHandler" },
    name: `exceptionHandler(${errorClass.name})`,
    resolveError(invocation, error) {
      const candidates = causes ? causesOf(error) : [error, thrownValueOf(error)];
      const caught = candidates.find(
        (candidate) => takesAll || candidate instanceof errorClass || isFromOtherBuild(candidate, errorClass),
      );
      return caught === undefined ? undefined : handle(caught as Caught, invocation);
    },
  };
}
