export { type SsmOptions, ssm } from "./ssm.js";
