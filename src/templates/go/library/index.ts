import { FORMAT_FUNCTIONS } from "../formats/index.js";
import type { GoFunctions } from "../values.js";
import { CONVERSION_FUNCTIONS } from "./conversions.js";
import { DICT_FUNCTIONS } from "./dicts.js";
import { ENCODING_FUNCTIONS } from "./encodings.js";
import { FLOAT_FUNCTIONS } from "./floats.js";
import { FLOW_FUNCTIONS } from "./flow.js";
import { INTEGER_FUNCTIONS } from "./integers.js";
import { CASE_FUNCTIONS } from "./letter-case.js";
import { LINE_FUNCTIONS } from "./lines.js";
import { LIST_FUNCTIONS } from "./lists.js";
import { NESTED_DICT_FUNCTIONS } from "./nested-dicts.js";
import { PATH_FUNCTIONS } from "./paths.js";
import { PRINTING_FUNCTIONS } from "./printing.js";
import { REFLECTION_FUNCTIONS } from "./reflection.js";
import { REGEX_FUNCTIONS } from "./regex/functions.js";
import { SEMVER_FUNCTIONS } from "./semver/functions.js";
import { TEXT_FUNCTIONS } from "./text.js";
import { TIME_FUNCTIONS } from "./time/functions.js";
import { URL_FUNCTIONS } from "./urls.js";
import { WORD_CASE_FUNCTIONS } from "./word-case.js";

/** The functions of sprig and chezmoi that need no file, program or network. */
export const LIBRARY: GoFunctions = {
  ...CASE_FUNCTIONS,
  ...CONVERSION_FUNCTIONS,
  ...FORMAT_FUNCTIONS,
  ...DICT_FUNCTIONS,
  ...ENCODING_FUNCTIONS,
  ...FLOAT_FUNCTIONS,
  ...FLOW_FUNCTIONS,
  ...INTEGER_FUNCTIONS,
  ...LINE_FUNCTIONS,
  ...LIST_FUNCTIONS,
  ...NESTED_DICT_FUNCTIONS,
  ...PATH_FUNCTIONS,
  ...PRINTING_FUNCTIONS,
  ...REFLECTION_FUNCTIONS,
  ...REGEX_FUNCTIONS,
  ...SEMVER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
  ...URL_FUNCTIONS,
  ...WORD_CASE_FUNCTIONS,
};
