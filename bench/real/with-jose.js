import { createRemoteJWKSet, jwtVerify } from "jose";
import { tokenRules } from "./order.js";

const keys = createRemoteJWKSet(new URL(process.env.JWKS_URL));

export const verify = async (token) => (await jwtVerify(token, keys, tokenRules)).payload;
