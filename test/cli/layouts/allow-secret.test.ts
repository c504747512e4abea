import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { machine } from "../../support/machine.js";

test.each([
  ["stow", { "vim/.vimrc": "" }, "key/.key"],
  ["dotfilesrc", { ".dotfilesrc": "[dotfiles]\n" }, "key"],
  ["shallow-backup", { "dotfiles/.config/shallow-backup.json": "{}" }, "dotfiles/.key"],
])(
  "a %s repo remembers --allow-secret, so that sync commits the file",
  async (_, files, source) => {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
    const laptop = await machine({ "~/.key": privateKey.export({ type: "pkcs1", format: "pem" }) });
    const repo = await laptop.addRepo("files", files, "--trust");
    expect((await laptop.dot("track ~/.key")).exit).not.toBe(0);
    await laptop.ok("track --allow-secret ~/.key");
    await laptop.ok("sync");

    expect(repo.git("ls-files", source)).toBe(source);
    expect(repo.git("status", "--porcelain")).toBe("");
  },
);
