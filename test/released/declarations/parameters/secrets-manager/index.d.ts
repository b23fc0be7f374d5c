export { type SecretOptions, secret } from "./secret.js";
