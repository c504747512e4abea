/** A kind of secret that secretlint's rules pass over. */
export interface SecretRule {
  readonly name: string;
  /** Holds only in files whose path matches. */
  readonly path?: RegExp;
  /** Its first group is the secret. Without it, the whole file is. */
  readonly text?: RegExp;
}

/** `key = value`, `key: value` or `key value`, unless the value only says where to look it up. */
function setting(keys: string): RegExp {
  const key = String.raw`(?:^|[\s{,:])"?(?:${keys})"?(?:[ \t]*[=:][ \t]*|[ \t]+)`;
  return new RegExp(
    String.raw`(?<!^[ \t]*[#;].{0,200})${key}["']?(?!\$[{(]|\$\w+["\x27]?$|[\`<={\[:"']|null\b)(\S[^\n]*)`,
    "dgim",
  );
}

export const SECRET_RULES: readonly SecretRule[] = [
  {
    name: "private key",
    text: /-----BEGIN [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?=[\s\S]{0,400}?[\w+/]{40})([\s\S]{1,65536}?)(?:-----END|$)/dg,
  },
  { name: "private key", text: /^Private-Lines: \d+\n([\s\S]*)/dgm },
  { name: "private key", text: /^[ \t]*(?:Private|Preshared)Key[ \t]*=[ \t]*([\w+/]{43}=)/dgm },
  { name: "private key", path: /\.(?:p12|pfx)$|\/secring\.gpg$|\/private-keys-v1\.d\// },
  { name: "age identity", text: /(AGE-SECRET-KEY-(?:PQ-)?1[0-9A-Z]{58,})/dg },
  { name: "PyPI token", text: /\b(pypi-AgE[\w-]{40,})/dg },
  { name: "Google API key", text: /\b(AIza[\w-]{35})(?![\w-])/dg },
  { name: "Stripe key", text: /\b([sr]k_live_\w{20,})/dg },
  { name: "password", path: /\/[._]?(?:netrc|authinfo)$/, text: setting("password") },
  {
    name: "password",
    path: /\/\.?(?:pypirc|my\.cnf|msmtprc|fetchmailrc|mbsyncrc|offlineimaprc|(?:neo)?muttrc|wgetrc|smbcredentials)$|\/msmtp\/config$/,
    text: setting(
      "password|(?<=^ *)pass|remotepass|(?:imap|smtp|pop)_pass|(?:http|ftp|proxy)_password",
    ),
  },
  { name: "password", path: /\/\.pgpass$/, text: /^(?!#)(?:[^:\n]*:){4}([^\n]+)/dgm },
  { name: "password", path: /(?:\/\.git-|\/git\/)credentials$/, text: /:\/\/([^\n]+)@/dg },
  {
    name: "token",
    path: /\/\.?npmrc$|\/\.yarnrc(?:\.yml)?$/,
    text: setting("_auth|_password|npmAuthToken"),
  },
  {
    name: "token",
    path: /\/(?:\.docker\/config|containers\/auth)\.json$/,
    text: setting("auth|identitytoken"),
  },
  { name: "token", path: /\/\.kube\/config$/, text: setting("token|password|client-key-data") },
  { name: "token", path: /\/gh\/hosts\.yml$|\/\.config\/hub$/, text: setting("oauth_token") },
  {
    name: "token",
    path: /\/\.(?:aws|cargo|gem|terraform\.d)\/credentials[^/]*$|\/\.s3cfg$|\/\.?rclone\.conf$/,
    text: setting(
      "token|pass|password2?|secret_key|(?:aws_)?(?:secret_access_key|session_token)|rubygems_api_key",
    ),
  },
  { name: "token", path: /\/\.vault-token$/ },
  {
    // A long value of letters and digits, under a name that says what it is. Some tokens only
    // name a page or an object, and open nothing.
    name: "token",
    text: /(?:(?<!(?:serialized|next[_-]?page|continuation|frame)[_-]?)token|secret|api[_-]?key|passw(?:or)?d)["']?[ \t]{0,40}[=: ][ \t]{0,40}["']?(?=[\w+-]{0,200}\d)(?=[\w+-]{0,200}[a-z])([a-z\d][\w+/=.-]{23,})(?=["'\s,;]|$)/dgi,
  },
];
