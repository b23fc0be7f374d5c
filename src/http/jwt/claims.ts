/** What every verified token has. */
export type TokenClaims = { sub: string; iss: string; exp: number; [claim: string]: unknown };

/** A verified token's claims. */
export type JwtClaims = { sub: string; iss: string; aud: string | string[]; exp: number; [claim: string]: unknown };
