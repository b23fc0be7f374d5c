/** A setting from serverless.yml. There are no defaults, so that a stage cannot fall back to a development value. */
export function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set`);
  return value;
}
