import type { Settings } from "../directives.js";
import type { Source } from "../source.js";
import type { Statement } from "../syntax/tree.js";
import type { GoFunction, GoValue } from "../values.js";
import type { DataCopy } from "./data-copy.js";
import type { Limits } from "./limits.js";

/** A template that `{{ template "name" }}` can call. */
export interface Definition {
  readonly source: Source;
  readonly body: readonly Statement[];
}

/** What a template shares with all those that it calls. */
export interface Context {
  readonly settings: Settings;
  readonly data: DataCopy;
  readonly limits: Limits;
  /** Notes the place that an error would name. */
  visit(source: Source, at: number): void;
  functionNamed(name: string, caller: Source): GoFunction;
  templateNamed(name: string): Definition;
  call(name: string, callee: GoFunction, args: GoValue[]): GoValue;
}
