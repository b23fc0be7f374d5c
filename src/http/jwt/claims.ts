/** What every verified token has. */
export type TokenClaims = { sub: string; iss: string; exp: number; [claim: string]: unknown };

/** A verified token's claims. */
export type JwtClaims = { sub: string; iss: string; aud: string | string[]; exp: number; [claim: string]: unknown };

/** What a token's claims must meet. */
export interface ClaimRules {
  issuer: string[];
  audience: string[];
  audienceClaim: string;
  clockTolerance: number;
}

/** The reason for a 401 that is down to one claim. */
export const badClaim = (claim: string): string => `The token's ${claim} claim is missing or not accepted`;

/** Why a token's claims are refused, if they are. The order decides which of several reasons the caller hears. */
export function refusalOf(claims: Record<string, unknown>, rules: ClaimRules): string | undefined {
  const { issuer, audience, audienceClaim, clockTolerance } = rules;
  const { iss, sub, exp, nbf = 0, iat = 0 } = claims;
  const isForUs = [claims[audienceClaim]].flat().some((named) => audience.includes(named as string));
  const now = Math.floor(Date.now() / 1000);

  if (iss === undefined) return badClaim("iss");
  if (audienceClaim === "aud" && claims.aud === undefined) return badClaim("aud");
  if (!issuer.includes(iss as string)) return badClaim("iss");
  if (audienceClaim === "aud" && !isForUs) return badClaim("aud");
  if (typeof iat !== "number") return badClaim("iat");
  if (typeof nbf !== "number" || nbf > now + clockTolerance) return badClaim("nbf");
  if (exp !== undefined && typeof exp !== "number") return badClaim("exp");
  if (exp !== undefined && exp <= now - clockTolerance) return "The token has expired";
  if (!isForUs) return badClaim(audienceClaim);
  if (typeof sub !== "string" || sub === "") return badClaim("sub");
  // JSON's 1e400 parses to a time that never comes.
  const endless = Object.entries({ exp, nbf, iat }).find(([, time]) => !Number.isFinite(time));
  return endless && badClaim(endless[0]);
}
