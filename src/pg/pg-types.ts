// What is used of `pg`, so that neither it nor its types have to be installed.

/** A connection from a `pg` pool. */
export interface PgClient {
  query(...parameters: never[]): unknown;
  release(destroy?: boolean): void;
  on(event: "error", listener: (error: Error) => void): unknown;
  off(event: "error", listener: (error: Error) => void): unknown;
}

/** A `pg` pool, or one with the same methods. */
export interface PgPool<Client extends PgClient = PgClient> {
  connect(): Promise<Client>;
  /** `pg` has this form too. The compiler can read `Client` from the first only if both are declared. */
  connect(callback: never): void;
  on(event: "error", listener: (error: Error) => void): unknown;
  readonly idleCount?: number;
}

/** A cursor, a stream of rows, or any other query that `pg` drives by calling its methods. */
export interface Submittable {
  submit(connection: unknown): unknown;
  handleError(error: Error, ...more: unknown[]): unknown;
  handleReadyForQuery(...parameters: unknown[]): unknown;
}

/** Sends one statement of the library's own. */
export type Query = (text: string, values: unknown[]) => Promise<{ rows: Record<string, unknown>[] }>;
