/** Where Lambda wants a Web Function to listen. It is set nowhere else. */
export function lambdaEndpoint(): { host: string | undefined; port: number } | undefined {
  const endpoint = process.env.AWS_LAMBDA_HTTP_ENDPOINT;
  if (!endpoint) return undefined;
  const [, bracketed, plain, port] = /^(?:http:\/\/)?(?:\[(.+)\]|([^:/]*)):(\d{1,5})\/?$/.exec(endpoint.trim()) ?? [];
  if (!port) throw new TypeError(`AWS_LAMBDA_HTTP_ENDPOINT must be host:port, and is ${JSON.stringify(endpoint)}`);
  return { host: bracketed ?? (plain || undefined), port: Number(port) };
}
