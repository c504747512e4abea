import type { Hook } from "@oclif/core";
import { processContext } from "../../system/process-context.js";
import { runUnknownCommand } from "../compat/unknown-command.js";
import DotHelp from "../help.js";

/** oclif has joined the first words into an id by now, so this takes the line as it was typed. */
const hook: Hook.CommandNotFound = ({ config }) =>
  runUnknownCommand(processContext().argv, (name) => new DotHelp(config).showFor(name.split(" ")));

export default hook;
