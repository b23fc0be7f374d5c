import { decodeText } from "../payloads/decode-text.js";
import { httpGet } from "../utils/http-get.js";
import { aString, checkOptions, requireOptions } from "../utils/options.js";
import { isCachedElsewhere, type Loader } from "./parameters.js";
import { readValue, refusingAs, type ValueOf, type ValueOptions, valueRules } from "./read-value.js";

/** Which configuration to load. Each is a name or an id. */
export interface AppConfigSource {
  application: string;
  environment: string;
  configuration: string;
}

/** Above the agent's own 3 seconds for AppConfig, and above AppConfig's largest configuration. */
const limits = { accept: "*/*", timeoutMs: 5000, maxBytes: 8_388_608, showsReason: true };

/**
 * Loads a configuration from the AppConfig agent, which is a Lambda layer. The agent has its own cache, so `parameters` asks it
 * for every invocation unless it is given `maxAgeMs`.
 *
 * @example
 * parameters({ flags: appConfig({ application: "shop", environment: "prod", configuration: "flags" }, { json: true }) })
 */
export function appConfig<const Options extends ValueOptions = { json: false }>(
  source: AppConfigSource,
  options?: Options,
): Loader<ValueOf<Options>> {
  requireOptions("appConfig", source, { application: aString, environment: aString, configuration: aString });
  const settings: ValueOptions = options ?? {};
  checkOptions("appConfig", settings, valueRules);
  const names = [source.application, source.environment, source.configuration];
  const [application, environment, configuration] = names.map(encodeURIComponent);
  const path = `/applications/${application}/environments/${environment}/configurations/${configuration}`;
  const subject = `The configuration ${names.join("/")}`;

  async function load(): Promise<unknown> {
    const port = process.env.AWS_APPCONFIG_EXTENSION_HTTP_PORT || "2772";
    const { body } = await httpGet(new URL(`http://localhost:${port}${path}`), limits).catch((cause) => {
      if (cause?.status === 404) throw new Error(`${subject} does not exist`);
      const hint = cause?.code === "ECONNREFUSED" ? ": add the agent's layer to the function" : "";
      throw new Error(`${subject} cannot be read from the AppConfig agent on port ${port}${hint}`, { cause });
    });
    return readValue(subject, decodeText(body, "utf-8", refusingAs(subject)), settings);
  }
  return Object.assign(load, { [isCachedElsewhere]: true }) as never;
}
