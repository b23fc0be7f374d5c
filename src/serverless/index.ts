export { InterceptorsPlugin as default } from "./plugin.js";
