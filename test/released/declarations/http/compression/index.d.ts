export { type CompressionOptions, compression } from "./compression.js";
