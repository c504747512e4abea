import { command } from "../../src/cli/command.js";
import list from "./list.js";

export default command({
  ...list,
  summary: "List, save, compare and install software packages.",
  examples: ["dot packages", "dot packages save", "dot packages drift", "dot packages install"],
});
