// The authorizer's policies, as an IAM simulator that is not ours reads them.
import { runUnsafeSimulation } from "@cloud-copilot/iam-simulate";
import { withInterceptors } from "lambda-interceptors";
import { authorizer } from "lambda-interceptors/authorizer";
import { authorizerEvent, invoke } from "lambda-interceptors/testing";

function eventFor(request) {
  const [method, path] = request.split(" ");
  return authorizerEvent({ source: "rest", method, path });
}

/** Whether the policy that was made for `GET /orders/7`, and then cached, allows a request. */
async function allows(resources, request) {
  const handler = withInterceptors(() => ({ principalId: "ada" }), [authorizer({ resources })]);
  const { policyDocument } = await invoke(handler, eventFor("GET /orders/7"));
  const accountId = "123456789012";
  const verdict = runUnsafeSimulation(
    {
      identityPolicies: [{ name: "authorizer", policy: policyDocument }],
      serviceControlPolicies: [],
      resourceControlPolicies: [],
      request: {
        principal: `arn:aws:iam::${accountId}:user/ada`,
        action: "execute-api:Invoke",
        resource: { resource: eventFor(request).methodArn, accountId },
        contextVariables: {},
      },
    },
    {},
  );
  return verdict === "Allowed";
}

test.each([
  [["* /orders/*"], "DELETE /orders/7", true],
  [["* /orders/*"], "PATCH /orders/7/items", true],
  [["* /orders/*"], "DELETE /admin/orders/7", false],
  [["* /orders"], "POST /admin/orders", false],
  [["* /"], "GET /admin/", false],
  [["GET /orders/*"], "POST /orders/7", false],
  [["GET /orders/*"], "POST /GET/orders/7", false],
  [["GET /orders/*/items"], "GET /orders/7/notes/items", true],
  ["request", "GET /orders/7", true],
  ["request", "GET /orders/77", false],
  ["api", "DELETE /anything", true],
])("%j and %s: %s", async (resources, request, expected) => {
  expect(await allows(resources, request)).toBe(expected);
});
