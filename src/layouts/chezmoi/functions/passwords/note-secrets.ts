import { noteSecret } from "../../../../secrets/known-values.js";
import { isSecretName } from "../../../../secrets/names.js";
import type { GoMap, GoValue } from "../../../../templates/go/values.js";

/**
 * The keys under which password managers describe an entry. Their values, such as a user's name,
 * also stand in ordinary files, which must not become secret by that.
 */
const DESCRIBES = new RegExp(
  `^(?:${[
    "id|uuid|(?:folder|organization|project|collection|request|record)(?:u?ids?)",
    "object|type|recordtype|mounttype|notetype|category|purpose|strength|version|reference",
    "name|fullname|title|label|group|folder|tags|lasteditedby|additionalinformation",
    "user|username|login|email|ur[il]s?|href|host|hostname|port",
    "(?:creat|updat|delet|revis|passwordrevis|last)\\w*(?:at|date|time|gmt|touch)",
    "doppler(?:project|config|environment)",
  ].join("|")})$`,
);

/** Notes every text in a password manager's answer, except those that only describe the entry. */
export function noteSecretsIn(value: GoValue, name: string, key = ""): void {
  if (Array.isArray(value)) {
    for (const item of value) noteSecretsIn(item, name, key);
  } else if (value instanceof Map) {
    for (const [inner, item] of value) {
      noteSecretsIn(item, `${name}.${inner}`, inner === "value" ? kindOfField(value) : inner);
    }
  } else if (typeof value === "string" ? !describes(key) : isSecretNumber(value, key)) {
    noteSecret(name, String(value));
  }
}

/** A field says beside its value what that is, as in `{purpose: "USERNAME", value: …}`. */
function kindOfField(field: GoMap): string {
  return String(field.get("purpose") ?? field.get("type") ?? "");
}

function describes(key: string): boolean {
  return DESCRIBES.test(key.toLowerCase().replace(/[^a-z]/g, ""));
}

function isSecretNumber(value: GoValue, key: string): boolean {
  return typeof value === "number" && isSecretName(key);
}
