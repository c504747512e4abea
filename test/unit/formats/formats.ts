import { gitconfig } from "../../../src/formats/keys/gitconfig.js";
import { ini } from "../../../src/formats/keys/ini.js";
import { json } from "../../../src/formats/keys/json.js";
import { toml } from "../../../src/formats/keys/toml.js";
import { yaml } from "../../../src/formats/keys/yaml.js";

export const FORMATS = { json, toml, yaml, ini, gitconfig };

export const pathsOf = (format, ...texts) =>
  texts.flatMap((text) => format.read(text).map(({ path }) => path));

/** Each setting's value, under the names of its path joined by slashes. */
export const valuesOf = (format, text) =>
  Object.fromEntries(format.read(text).map(({ path, value }) => [`/${path.join("/")}`, value]));
