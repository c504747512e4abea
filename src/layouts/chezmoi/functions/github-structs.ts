import { DotError } from "../../../model/errors.js";
import { goTime } from "../../../templates/go/library/time/time.js";
import { UTC } from "../../../templates/go/library/time/zones.js";
import { NIL_LIST } from "../../../templates/go/typed-values.js";
import { isTrue, typeName } from "../../../templates/go/types.js";
import {
  type GoFunction,
  type GoMap,
  type GoStruct,
  type GoValue,
  goFunction,
} from "../../../templates/go/values.js";

/**
 * The fields of go-github's structs, in its order. One that is no string has its type after a
 * colon. Those that these requests never fill are left out.
 */
const STRUCTS = {
  RepositoryRelease: `TagName TargetCommitish Name Body Draft:bool Prerelease:bool ID:int
    CreatedAt:time PublishedAt:time URL HTMLURL AssetsURL Assets:assets UploadURL ZipballURL
    TarballURL Author:User NodeID`,
  ReleaseAsset: `ID:int URL Name Label State ContentType Size:int DownloadCount:int CreatedAt:time
    UpdatedAt:time BrowserDownloadURL Uploader:User NodeID`,
  User: `Login ID:int NodeID AvatarURL HTMLURL GravatarID Name Email Type SiteAdmin:bool URL EventsURL
    FollowingURL FollowersURL GistsURL OrganizationsURL ReceivedEventsURL ReposURL StarredURL
    SubscriptionsURL`,
  Key: "ID:int Key URL Title ReadOnly:bool Verified:bool CreatedAt:time AddedBy LastUsed:time",
  RepositoryTag: "Name Commit:Commit ZipballURL TarballURL",
  Commit: "SHA URL",
} as const;

export type StructName = keyof typeof STRUCTS;

/** What a getter, such as `GetName`, gives for a field that is not set. */
const ZERO: Readonly<Record<string, GoValue>> = { string: "", bool: false, int: 0n };

/** Turns GitHub's JSON into the struct that chezmoi gives to templates. */
export function gitHubStruct(name: StructName, json: GoValue): GoStruct {
  if (!(json instanceof Map)) throw new Error(`GitHub's answer is not a ${name}`);
  const fields: GoMap = new Map();
  const encoded: GoMap = new Map();
  const methods: Record<string, GoFunction> = {};
  for (const [field = "", type = "string"] of STRUCTS[name]
    .split(/\s+/)
    .map((it) => it.split(":"))) {
    const value = convert(type, json.get(jsonKey(field)) ?? null);
    fields.set(field, type in ZERO ? asPointer(value) : value);
    methods[`Get${field}`] = goFunction([], () => value ?? ZERO[type] ?? null);
    if (type === "assets" ? isTrue(value) : value !== null) encoded.set(jsonKey(field), value);
  }
  const type = `*github.${name}`;
  return {
    type,
    fields,
    methods,
    encoded: { type, fields: encoded },
    get text(): string {
      const hint = "print one of its fields, or pass it to `toJson`";
      throw new DotError("unsupported", `dot cannot print a whole ${type}`, hint);
    },
  };
}

function convert(type: string, json: GoValue): GoValue {
  if (type === "assets") {
    return Array.isArray(json) ? json.map((it) => gitHubStruct("ReleaseAsset", it)) : NIL_LIST;
  }
  if (json === null || type in ZERO) return json;
  if (type !== "time") return gitHubStruct(type as StructName, json);
  const time = goTime(BigInt(Date.parse(String(json))) * 1_000_000n, UTC);
  return { ...time, fields: new Map([["Time", time]]) };
}

/** The fields are pointers, and `if` takes a pointer as true even if it points at `false`. */
function asPointer(value: GoValue): GoValue {
  if (value === null || isTrue(value)) return value;
  return { type: `*${typeName(value)}`, fields: new Map(), text: String(value), encoded: value };
}

function jsonKey(field: string): string {
  return field.replace(/(?<=[a-z]|HTML)(?=[A-Z])/g, "_").toLowerCase();
}
