/** A word that makes a name secret, also at the end of a longer one, as in PGPASSWORD. */
const SECRET_WORD =
  /(?:pw|pwd|pass|passwd|password|passphrase|passcode|token|secret|credential|apikey|psk)s?$|^(?:pin|pat|creds)$/;
const HARMLESS_WORD = /(?:by|com|ask|low|high|over|under|multi|last|go|kee|en|sur)pass$|^oldpwd$/;
/** `key` alone names a keyboard's key or a public one as often as a secret. */
const SECRET_KEY =
  /(?:^| )(?:api|access|private|priv|auth|licen[sc]e|encryption|master) ?keys?(?: |$)/;
/** Names such as `password_file` and `token_url` describe a secret, and do not hold one. */
const ABOUT_A_SECRET =
  /^(?:file|path|dir|directory|home|cmd|command|eval|program|bin|helper|manager|store|backend|provider|url|uri|endpoint|name|id|type|length|limit|count|ttl|timeout|time|prompt|opts|options|enabled|required|entry|colou?r)$/;
const SWITCH = /^(?:use|has|is|ask|enable|disable|show|hide|max|min|no|with)$/;

/** Whether a variable's name says that its value is a secret. */
export function isSecretName(name: string): boolean {
  // The shell's working directory.
  if (name === "PWD") return false;
  const words =
    name
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .match(/[a-z]+/g) ?? [];
  if (SWITCH.test(words[0] ?? "") || ABOUT_A_SECRET.test(words.at(-1) ?? "")) return false;
  return (
    words.some((word) => SECRET_WORD.test(word) && !HARMLESS_WORD.test(word)) ||
    SECRET_KEY.test(words.join(" "))
  );
}

/** Whether a config in YAML, TOML or `.env` form sets a variable that has a secret name. */
export function setsSecretVariable(config: string): boolean {
  for (const [, name = ""] of config.matchAll(
    /(?<![\w./~-])(\w[\w-]{0,80})["']?[ \t]{0,40}[:=]/g,
  )) {
    if (name !== "allow_secret" && isSecretName(name)) return true;
  }
  return false;
}
