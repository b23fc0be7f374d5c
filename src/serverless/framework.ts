// The parts of the Serverless Framework that the plugin uses. They are the same in osls 4 and in Serverless 3 and 4.

/** The `package` section of a service or a function. */
export interface PackageSection {
  artifact?: string;
  individually?: boolean;
  disable?: boolean;
  patterns?: string[];
  include?: string[];
  exclude?: string[];
  excludeDevDependencies?: boolean;
}

/** One of a service's `functions`. */
export interface FunctionSection {
  /** Its name on Lambda. */
  name?: string;
  handler?: string;
  layers?: unknown[];
  environment?: Record<string, unknown>;
  image?: unknown;
  runtime?: string;
  architecture?: string;
  timeout?: number | string;
  httpApi?: { payload?: string | number };
  url?: boolean | { invokeMode?: string };
  events?: Record<string, unknown>[];
  package?: PackageSection;
}

/** A CloudFormation resource. */
export interface Resource {
  Type?: string;
  Properties?: Record<string, unknown>;
}

/** serverless.yml, with its variables resolved. */
export interface Service {
  provider: {
    runtime?: string;
    architecture?: string;
    timeout?: number | string;
    layers?: unknown[];
    environment?: Record<string, unknown>;
    apiGateway?: { timeoutInMillis?: number; stage?: string; binaryMediaTypes?: string[] };
    s3?: Record<string, { name?: unknown } | undefined>;
    httpApi?: { payload?: string | number };
  };
  plugins?: unknown;
  custom?: Record<string, unknown> | null;
  package: PackageSection;
  resources?: { Resources?: Record<string, Resource>; extensions?: Record<string, Resource> };
  build?: unknown;
  getAllFunctions(): string[];
  getFunction(name: string): FunctionSection;
}

/** What a plugin is constructed with. */
export interface Serverless {
  serviceDir: string;
  service: Service;
  /** serverless.yml as it was written. */
  configurationInput?: { build?: unknown };
  processedInput?: { commands: string[] };
  classes: { Error: new (message: string) => Error };
  pluginManager: { plugins: object[] };
  getProvider(name: "aws"): {
    getStage(): string;
    getRuntime(runtime: string | undefined): string;
    naming: { getNormalizedFunctionName(name: string): string };
  };
}

/** Serverless's own log. */
export interface FrameworkLog {
  warning(message: string): void;
  error(message: string): void;
  notice?(message: string): void;
  /** Shown only under `--verbose`. */
  info?(message: string): void;
}

/** Serverless's own progress lines. */
export interface FrameworkProgress {
  get(name: string): { update(message: string): void; remove(): void };
}

/** A problem that the user can fix. It is shown without a stack trace. */
export class SetupError extends Error {}
