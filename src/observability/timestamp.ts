const padded = (value: number, digits = 2) => `${value}`.padStart(digits, "0");

/** What `toISOString` gives. That method first loads the time zones, which adds a millisecond to a cold start. */
export function timestampOf(epochMs: number): string {
  const time = new Date(epochMs);
  const day = `${padded(time.getUTCFullYear(), 4)}-${padded(time.getUTCMonth() + 1)}-${padded(time.getUTCDate())}`;
  const clock = `${padded(time.getUTCHours())}:${padded(time.getUTCMinutes())}:${padded(time.getUTCSeconds())}`;
  return `${day}T${clock}.${padded(time.getUTCMilliseconds(), 3)}Z`;
}
