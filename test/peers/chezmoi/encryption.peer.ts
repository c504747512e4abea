import { execFileSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { chezmoiHost } from "../../support/chezmoi-host.js";
import { ageKey, sshKey } from "../../support/keys.js";

const [first, second, ssh] = [await ageKey(), await ageKey(), sshKey()];
const KEYS = {
  "~/first.txt": first.text,
  "~/second.txt": second.text,
  "~/ssh": { content: ssh.text, mode: 0o600 },
  "~/recipients": `# the desktop\n${second.key}\n\n`,
};
const NO_PINENTRY = ["--batch", "--pinentry-mode", "loopback", "--passphrase"];

const CONFIGS = {
  "chezmoi's built-in age": {
    encryption: "age",
    useBuiltinAge: true,
    age: { identity: "~/first.txt", recipient: first.key },
  },
  "age with a file of recipients and another suffix": {
    age: {
      identities: ["~/first.txt", "~/second.txt"],
      recipientsFile: "~/recipients",
      suffix: ".x",
    },
  },
  "symmetric age": { encryption: "age", age: { identity: "~/first.txt", symmetric: true } },
  "age with an SSH key": { encryption: "age", age: { identity: "~/ssh", recipients: [ssh.line] } },
  "age with arguments": {
    encryption: "age",
    age: { identity: "~/first.txt", symmetric: true, args: ["--identity", "second.txt"] },
  },
  gpg: { encryption: "gpg", gpg: { recipient: "me@example.org" } },
  "symmetric gpg": {
    gpg: { symmetric: true, args: ["--s2k-count", "65536", ...NO_PINENTRY, "open sesame"] },
  },
  "a transparent filter": { encryption: "transparent" },
};

test.each(Object.entries(CONFIGS))(
  "each tool reads what the other wrote: %s",
  async (_, config) => {
    const binary = Buffer.from([0, 255, 13, 10, 200]);
    const files = { ...KEYS, "~/.theirs": binary, "~/.ours": "password one\n" };
    const host = await chezmoiHost({ dot_plain: "plain\n" }, { config, files });
    const run = (program, ...args) =>
      execFileSync(program, args, { cwd: host.home, env: host.env, stdio: "pipe" });
    if (config.gpg) onTestFinished(() => void run("gpgconf", "--kill", "all"));
    if (config.gpg?.recipient) {
      run(
        "gpg",
        ...NO_PINENTRY,
        "",
        "--quick-generate-key",
        config.gpg.recipient,
        "future-default",
      );
    }

    run("chezmoi", "add", "--encrypt", ".theirs");
    host.source.write(".sealed", run("chezmoi", "encrypt", ".ours"));
    host.source.write("dot_opened.tmpl", '{{ include ".sealed" | decrypt }}');
    host.source.write("dot_closed.tmpl", '{{ encrypt "by a template" }}');
    host.remove("~/.theirs");
    await host.ok("apply");
    expect(host.bytes("~/.theirs")).toEqual(binary);
    expect(host.read("~/.opened")).toBe("password one\n");
    expect(run("chezmoi", "decrypt", ".closed").toString()).toBe("by a template");

    await host.ok("track --encrypt ~/.ours");
    host.write("~/.theirs", "edited\n");
    await host.ok("save");
    expect(await host.states()).toEqual({});
    expect(run("chezmoi", "cat", ".ours", ".theirs").toString()).toBe("password one\nedited\n");
    expect(run("chezmoi", "managed", "--include", "encrypted").toString()).toBe(".ours\n.theirs\n");
  },
);
