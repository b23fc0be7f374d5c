export { type Loader, type ParametersOptions, parameters } from "./parameters.js";
