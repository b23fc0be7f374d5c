/** The codings on offer, best first. */
export type Coding = "br" | "gzip";

/** The coding that `Accept-Encoding` likes most, or none if it likes the plain body better. Brotli wins a tie. */
export function negotiate(acceptEncoding = ""): Coding | undefined {
  const weights = new Map<string, number>();
  for (const entry of acceptEncoding.toLowerCase().split(",")) {
    const [name = "", weight = "q=1"] = entry.replace(/\s/g, "").split(";");
    weights.set(name === "x-gzip" ? "gzip" : name, Number(weight.replace("q=", "")) || 0);
  }
  const weightOf = (name: string) => weights.get(name) ?? weights.get("*") ?? 0;
  const best = weightOf("br") >= weightOf("gzip") ? "br" : "gzip";
  return weightOf(best) > 0 && weightOf(best) >= weightOf("identity") ? best : undefined;
}
