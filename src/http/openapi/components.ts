import type { JsonObject, OpenApiDocument } from "./document.js";
import { mapSchemas } from "./subschemas.js";

const schemasPath = "#/components/schemas/";

/** Stands for the root among a schema's definitions. */
const rootKey = "";

/** The definition that a local reference points into, and the rest of its way. */
function parseReference(reference: unknown): { key: string; rest: string } | undefined {
  if (typeof reference !== "string" || !/^#(\/|$)/.test(reference)) return undefined;
  const [, escaped, rest = ""] = /^#(?:\/(?:\$defs|definitions)\/([^/]+))?(.*)$/s.exec(reference) ?? [];
  return { key: escaped === undefined ? rootKey : escaped.replaceAll("~1", "/").replaceAll("~0", "~"), rest };
}

/** Hands out names. The same definition always gets the same name, and a different one that asks for that name gets a new one. */
class Names {
  readonly #bySignature = new Map<string, string>();
  readonly #taken = new Set<string>();

  nameFor(wanted: string, signature: string): string {
    const known = this.#bySignature.get(`${wanted} ${signature}`);
    if (known) return known;
    let name = wanted;
    for (let number = 2; this.#taken.has(name); number++) name = `${wanted}${number}`;
    this.#bySignature.set(`${wanted} ${signature}`, name);
    this.#taken.add(name);
    return name;
  }
}

/** The named parts of one document. */
export class Components {
  readonly all: OpenApiDocument["components"] = { schemas: {}, securitySchemes: {} };
  readonly #schemaNames = new Names();
  readonly #schemeNames = new Names();

  /** Adds a security scheme, and gives its name. */
  addScheme(wanted: string, scheme: JsonObject): string {
    const name = this.#schemeNames.nameFor(wanted, JSON.stringify(scheme));
    this.all.securitySchemes[name] = scheme;
    return name;
  }

  /**
   * Gives a schema that can stand anywhere in the document. Its references would point at the document's root there, so
   * what they point at is moved to the components.
   */
  hoist({ $schema: _, $defs, definitions, ...root }: JsonObject): JsonObject {
    const found = new Map<string, JsonObject>(
      Object.entries({ ...Object(definitions), ...Object($defs), [rootKey]: root }),
    );
    const definitionOf = (key: string) => found.get(key) ?? found.get(decodeURIComponent(key));
    const names = new Map<string, string>();

    /** Two definitions are the same only if all that they lead to is. */
    function reachableFrom(key: string, reached = new Map<string, unknown>()): Map<string, unknown> {
      const definition = definitionOf(key);
      if (!definition) throw new Error(`its reference to ${key} leads nowhere: define it under $defs`);
      reached.set(key, definition);
      mapSchemas(definition, (schema) => {
        const next = parseReference(schema.$ref)?.key;
        if (next !== undefined && !reached.has(next)) reachableFrom(next, reached);
        return schema;
      });
      return reached;
    }

    const nameOf = (key: string): string => {
      const known = names.get(key);
      if (known) return known;
      // Valibot numbers its definitions, and Zod those that have no id.
      const wanted = /^(__schema)?\d*$/.test(key) ? "Schema" : key.replace(/[^\w.-]/g, "_");
      const name = this.#schemaNames.nameFor(wanted, JSON.stringify([...reachableFrom(key)]));
      names.set(key, name);
      this.all.schemas[name] = rewrite(definitionOf(key) as JsonObject);
      return name;
    };

    const rewrite = (definition: JsonObject) =>
      mapSchemas(definition, ({ $id: _id, id: _zodId, ...schema }) => {
        const reference = parseReference(schema.$ref);
        return reference ? { ...schema, $ref: schemasPath + nameOf(reference.key) + reference.rest } : schema;
      });

    const rewritten = rewrite(root);
    return names.has(rootKey) ? { $ref: schemasPath + names.get(rootKey) } : rewritten;
  }

  /** The schema that a hoisted one stands for. */
  resolve(schema: JsonObject): JsonObject {
    const target =
      typeof schema.$ref === "string" ? this.all.schemas[schema.$ref.slice(schemasPath.length)] : undefined;
    return target ? this.resolve(target) : schema;
  }
}
