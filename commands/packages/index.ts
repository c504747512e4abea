import PackagesListCommand from "./list.js";

export default class PackagesCommand extends PackagesListCommand {
  static override summary = "List, save, compare and install software packages.";
  static override examples = [
    "dot packages",
    "dot packages save",
    "dot packages drift",
    "dot packages install",
  ];
}
