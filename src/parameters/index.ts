export { type AppConfigSource, appConfig } from "./app-config.js";
export { type Loader, type ParametersOptions, parameters } from "./parameters.js";
