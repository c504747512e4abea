import { noteSecret } from "../../../../secrets/known-values.js";
import { IS_MAC } from "../../../../system/os.js";
import type { GoValue } from "../../../../templates/go/values.js";
import { trimSpace } from "../../../../text/blank.js";
import type { ManagerName } from "./managers.js";
import * as read from "./outputs.js";

/** Gives what a password manager prints for these arguments. */
type Ask = (manager: ManagerName, ...args: string[]) => string;

/** A template function. All of its arguments are strings. */
export type Lookup = readonly [
  least: number,
  most: number,
  look: (ask: Ask, ...given: string[]) => GoValue,
];

const ANY = Number.POSITIVE_INFINITY;

// biome-ignore format: each function is one row.
export const LOOKUPS: Readonly<Record<string, Lookup>> = {
  bitwarden: [0, ANY, (ask, ...args) => read.json(ask("bitwarden", "get", ...args))],
  bitwardenAttachment: [2, 2, bitwardenAttachment],
  bitwardenAttachmentByRef: [1, ANY, bitwardenAttachmentByRef],
  bitwardenFields: [0, ANY, (ask, ...args) => read.namedFields(ask("bitwarden", "get", ...args))],
  bitwardenSecrets: [1, 2, bitwardenSecrets],
  dashlaneNote: [1, 1, (ask, filter) => ask("dashlane", "note", filter)],
  dashlanePassword: [1, 1, (ask, filter) => read.json(ask("dashlane", "password", "--output", "json", filter))],
  doppler: [1, 3, (ask, name, ...place) => read.member(ask("doppler", ...place), name)],
  dopplerProjectJson: [0, 2, (ask, ...place) => read.json(ask("doppler", ...place))],
  gopass: [1, 1, (ask, id) => read.firstLine(ask("gopass", "show", "--password", id))],
  gopassRaw: [1, 1, (ask, id) => ask("gopass", "show", "--noparsing", id)],
  keepassxc: [1, 1, (ask, entry) => read.keepassxcEntry(ask("keepassxc", "show", "--quiet", "--show-protected", entry))],
  keepassxcAttachment: [2, 2, (ask, entry, name) => ask("keepassxc", "attachment-export", "--quiet", "--stdout", entry, name)],
  keepassxcAttribute: [2, 2, (ask, entry, name) => trimSpace(ask("keepassxc", "show", entry, "--attributes", name, "--quiet", "--show-protected"))],
  keeper: [1, 1, (ask, id) => read.json(ask("keeper", "get", "--format=json", id))],
  keeperDataFields: [1, 1, (ask, id) => read.keeperFields(ask("keeper", "get", "--format=json", id))],
  keeperFindPassword: [1, 1, (ask, id) => trimSpace(ask("keeper", "find-password", id))],
  keyring: [2, 2, keyring],
  lastpass: [1, 1, (ask, id) => read.lastpassEntries(ask("lastpass", "show", "--json", id))],
  lastpassRaw: [1, 1, (ask, id) => read.json(ask("lastpass", "show", "--json", id))],
  onepassword: [1, 3, (ask, ...item) => read.json(onepasswordItem(ask, item))],
  onepasswordDetailsFields: [1, 3, (ask, ...item) => read.fieldsOutsideSections(onepasswordItem(ask, item))],
  onepasswordDocument: [1, 3, (ask, ...item) => ask("onepassword", "document", "get", ...itemArguments(item))],
  onepasswordItemFields: [1, 3, (ask, ...item) => read.fieldsInSections(onepasswordItem(ask, item))],
  onepasswordRead: [1, 2, (ask, url, account) => ask("onepassword", "read", "--no-newline", url, ...option("--account", account))],
  pass: [1, 1, (ask, id) => trimSpace(read.firstLine(ask("pass", "show", id)))],
  passFields: [1, 1, (ask, id) => read.passFields(ask("pass", "show", id))],
  passRaw: [1, 1, (ask, id) => ask("pass", "show", id)],
  passhole: [2, 2, (ask, path, field) => ask("passhole", "show", "--field", field, path)],
  protonPass: [1, 1, (ask, item) => ask("protonPass", "item", "view", item)],
  protonPassJSON: [1, 1, (ask, item) => read.json(ask("protonPass", "item", "view", item, "--output=json"))],
  rbw: [1, ANY, (ask, ...args) => read.json(ask("rbw", "get", "--raw", ...args))],
  rbwFields: [1, ANY, (ask, ...args) => read.namedFields(ask("rbw", "get", "--raw", ...args))],
  secret: [0, ANY, (ask, ...args) => trimSpace(ask("secret", ...args))],
  secretJSON: [0, ANY, (ask, ...args) => read.json(ask("secret", ...args))],
  vault: [1, 1, (ask, key) => read.json(ask("vault", "kv", "get", "-format=json", key))],
};

function option(flag: string, value: string | undefined): string[] {
  return value ? [flag, value] : [];
}

function bitwardenAttachment(ask: Ask, name: string, item: string): string {
  return ask("bitwarden", "get", "attachment", name, "--itemid", item, "--raw");
}

function bitwardenAttachmentByRef(ask: Ask, name: string, ...args: string[]): string {
  return bitwardenAttachment(
    ask,
    name,
    String(read.member(ask("bitwarden", "get", ...args), "id")),
  );
}

function bitwardenSecrets(ask: Ask, id: string, token = ""): GoValue {
  noteSecret("the access token", token);
  return read.json(
    ask("bitwardenSecrets", "secret", "get", id, ...option("--access-token", token)),
  );
}

function keyring(ask: Ask, service: string, user: string): string {
  return IS_MAC
    ? read.keychainPassword(ask("keyring", "find-generic-password", "-s", service, "-wa", user))
    : ask("keyring", "lookup", "service", service, "username", user);
}

function onepasswordItem(ask: Ask, item: readonly string[]): string {
  return ask("onepassword", "item", "get", "--format", "json", ...itemArguments(item));
}

function itemArguments([item = "", vault, account]: readonly string[]): string[] {
  return [item, ...option("--vault", vault), ...option("--account", account)];
}
