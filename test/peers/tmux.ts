import { execFileSync } from "node:child_process";
import { expect, onTestFinished, vi } from "vitest";
import { which } from "../support/fake-managers.js";
import { dotInShell } from "../support/machine.js";

let sockets = 0;

/** Runs dot on a terminal of its own. The screen ends in `exit <status>` once dot is done. */
export function onTerminal(host, line = "", options = {}) {
  return programOnTerminal(host, `${dotInShell} ${line}`, options);
}

/** The same for any shell command. */
export function programOnTerminal(host, command, { columns = 120 } = {}) {
  const socket = host.outside.path(`tmux-${sockets++}`);
  const env = { ...host.env, LANG: "C.UTF-8", SHELL: "/bin/sh" };
  const tmux = (...args) =>
    execFileSync(which("tmux"), ["-f", "/dev/null", "-S", socket, ...args], {
      env,
      cwd: host.home,
      encoding: "utf8",
    });
  tmux(
    "new-session",
    "-d",
    "-x",
    String(columns),
    "-y",
    "200",
    `${command}; echo "exit $?"; read _`,
  );
  onTestFinished(() => void tmux("kill-server"));

  const screen = () => tmux("capture-pane", "-p", "-J", "-S", "-");
  const sees = (pattern) => vi.waitFor(() => expect(screen()).toMatch(pattern), 30_000);
  /** The question that is open now, with its choices. */
  const open = () => /◆[^◆]*└/.exec(screen())?.[0] ?? "";
  const asks = (text) => vi.waitFor(() => expect(open(), screen()).toContain(text), 30_000);
  const press = (...keys) => tmux("send-keys", ...keys);
  const enter = async () => {
    const answered = screen().split("◇").length;
    press("Enter");
    await vi.waitFor(() => expect(screen().split("◇").length).toBeGreaterThan(answered), 30_000);
  };

  return {
    screen,
    sees,
    asks,
    press,
    async picks(label) {
      await asks(label);
      const choices = open()
        .split("\n")
        .filter((each) => /[●○]/.test(each));
      const at = choices.findIndex((each) => each.includes(label));
      for (let step = 0; step < at; step++) press("Down");
      await enter();
    },
    /** Says yes where no is offered. */
    async agrees(question) {
      await asks(question);
      press("Left");
      await enter();
    },
    /** Types an answer; without one, takes what is offered. */
    async answers(question, text = "") {
      await asks(question);
      if (text) press("-l", text);
      await enter();
    },
  };
}
