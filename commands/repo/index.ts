import RepoListCommand from "./list.js";

export default class RepoCommand extends RepoListCommand {
  static override summary = "List, add, move, trust and remove repos.";
  static override examples = ["dot repo", "dot repo add ~/dotfiles"];
}
