export { type SsmOptions, ssm } from "./ssm.js";
export { type ParameterTree, ssmPath } from "./ssm-path.js";
