import type { APIGatewayAuthorizerResult } from "aws-lambda";
import { check, type Rule } from "../utils/options.js";
import type { Question } from "./read-event.js";

/** What an Allow covers: just this request, every route of the stage, or routes such as `"GET /orders/*"`. */
export type Resources = "request" | "api" | readonly string[];

const maxResourceLength = 512;
const methods = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
const routeSyntax = new RegExp(`^(${methods.join("|")}|\\*) (/[^\\s{}]*)$`);

/** Accepts `Resources`. */
export const someResources: Rule = {
  accepts: (value) =>
    value === "request" || value === "api" || (Array.isArray(value) && value.every((route) => routeSyntax.test(route))),
  expected: '"request", "api", or an array of routes such as "GET /orders/*"',
};

/** Whether a policy can name this request and no other. In a policy, `*`, `?` and `${` from a path would be patterns. */
const canBeNamed = ({ arn }: Question) => arn.length <= maxResourceLength && !/[*?]|\$\{/.test(arn);

/** The ARNs to allow. There are none if the request cannot be named. */
export function arnsFor(resources: Resources, question: Question): string[] {
  check("authorizer", "resources", resources, someResources);
  if (resources === "request") return canBeNamed(question) ? [question.arn] : [];
  if (resources === "api") return [`${question.stageArn}/*`];
  return resources.flatMap((route) => {
    const [method, path] = route.split(" ");
    // In a policy `*` also matches slashes, so as a method it would let `/orders/*` match `DELETE/admin/orders/7`.
    return (method === "*" ? methods : [method]).map((each) => `${question.stageArn}/${each}${path}`);
  });
}

/** A policy with one statement. */
export function policy(principalId: string, effect: "Allow" | "Deny", arns: string[]): APIGatewayAuthorizerResult {
  const statement = {
    Action: "execute-api:Invoke",
    Effect: effect,
    Resource: arns.length === 1 ? (arns[0] as string) : arns,
  };
  return { principalId, policyDocument: { Version: "2012-10-17", Statement: [statement] } };
}

/** The policy that refuses a request. */
export const denial = (question: Question): APIGatewayAuthorizerResult =>
  policy("denied", "Deny", arnsFor(canBeNamed(question) ? "request" : "api", question));
