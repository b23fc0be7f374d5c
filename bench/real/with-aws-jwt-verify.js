import { JwtVerifier } from "aws-jwt-verify";
import { tokenRules } from "./order.js";

const { issuer, audience } = tokenRules;
const verifier = JwtVerifier.create({ issuer, audience, jwksUri: process.env.JWKS_URL });

export const verify = (token) => verifier.verify(token);
