import { groupsIn, scopesIn } from "./claim-lists.js";
import { fromTextContext } from "./context.js";

/** The caller whom a gateway has let in. */
export interface GatewayUser {
  /** The kind of authorizer. Cognito's is `"jwt"`. */
  kind: "jwt" | "lambda" | "iam";
  /** A token's `sub`, an authorizer's `principalId`, or an IAM caller's ARN or Cognito identity. */
  id: string;
  /** A token's claims, which the gateway has made text; an authorizer's context; or an IAM caller's details. */
  claims: Record<string, unknown>;
  scopes: string[];
  groups: string[];
}

type Members = Record<string, unknown>;

const membersOf = (value: unknown): Members => (typeof value === "object" && value !== null ? (value as Members) : {});

/** serverless-offline fills in what no authorizer has said. */
const realText = (value: unknown) =>
  typeof value === "string" && value !== "" && !value.startsWith("offlineContext_") ? value : undefined;

/** A REST API writes these as dates, and an HTTP API as seconds. */
function withTimesInSeconds(claims: Members): Members {
  const copy = { ...claims };
  for (const name of ["exp", "iat", "nbf"]) {
    const time = claims[name];
    if (typeof time === "string" && time.includes(" UTC ")) copy[name] = `${Date.parse(time) / 1000}`;
  }
  return copy;
}

function jwtUser(passedOn: Members, isRest: boolean): GatewayUser | undefined {
  const claims = withTimesInSeconds(membersOf(passedOn.claims));
  const id = realText(claims.sub);
  if (!id) return undefined;
  return { kind: "jwt", id, claims, scopes: scopesIn(claims, passedOn.scopes), groups: groupsIn(claims, isRest) };
}

/** A missing id throws when it is read, so that two callers never pass for the same user. */
function missingId(): never {
  throw new TypeError("gatewayAuth: user.id is unknown: put a principalId in the authorizer's context");
}

function lambdaUser({ principalId, integrationLatency: _, ...context }: Members): GatewayUser {
  const claims = fromTextContext(context);
  const user = { kind: "lambda", claims, scopes: scopesIn(claims), groups: groupsIn(claims, false) } as GatewayUser;
  const id = realText(principalId) ?? realText(claims.sub);
  return id ? { ...user, id } : Object.defineProperty(user, "id", { get: missingId });
}

function iamUser(identity: Members): GatewayUser | undefined {
  const userArn = realText(identity.userArn ?? (identity.type === "AWS_IAM" ? identity.principal : undefined));
  if (!userArn) return undefined;
  const details = {
    userArn,
    accountId: identity.accountId ?? userArn.split(":")[4],
    callerId: identity.callerId ?? identity.caller,
    principalOrgId: identity.principalOrgId ?? identity.principalOrgID,
    cognitoIdentityId: identity.cognitoIdentityId ?? membersOf(identity.cognitoIdentity).identityId,
  };
  const claims = Object.fromEntries(Object.entries(details).filter(([, value]) => value));
  // All the users of an identity pool share one role, and so one ARN.
  return { kind: "iam", id: realText(details.cognitoIdentityId) ?? userArn, claims, scopes: [], groups: [] };
}

/** The caller in an event from any gateway, if an authorizer has named one. */
export function userIn(event: unknown): GatewayUser | undefined {
  const { version, requestContext } = membersOf(event);
  const { authorizer, identity } = membersOf(requestContext);
  const passedOn = membersOf(authorizer);
  if (realText(passedOn.principalId)) return lambdaUser(passedOn);
  // A route with no authorizer can also have an empty object here, so that proves nothing.
  if (Object.keys(membersOf(passedOn.lambda)).length > 0) return lambdaUser(membersOf(passedOn.lambda));
  return (
    jwtUser(membersOf(passedOn.jwt ?? passedOn), version === undefined) ?? iamUser(membersOf(passedOn.iam ?? identity))
  );
}
