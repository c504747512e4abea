import { command } from "../../src/cli/command.js";
import list from "./list.js";

export default command({
  ...list,
  summary: "List, add, move, trust and remove repos.",
  examples: ["dot repo", "dot repo add ~/dotfiles"],
});
