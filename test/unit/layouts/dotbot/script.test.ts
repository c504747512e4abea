import { expect, test } from "vitest";
import { readInstallScript } from "../../../../src/layouts/dotbot/script/calls.js";
import { kernel } from "../../../../src/system/os.js";
import { onMachine } from "../../../support/in-context.js";
import { machine } from "../../../support/machine.js";

const OS = kernel().name;

/** The configs of each call, and `?` if there may be more. */
test.each([
  ['C="a b"; ./dotbot/bin/dotbot -c "$C" "$@"', "a b"],
  ["dotbot \\\n  --config-file=a b -v > log # -c c", "a+b"],
  ['D=$(dirname "$(readlink -f "$0")")\ncd "$D/x" && python3 $DOTBOT_BIN -c a', "x/a"],
  ['dotbot -c "$\u007b1:-usual}".yaml', "usual.yaml"],
  ['for c in base $@; do\n dotbot -c "$c.yaml"\ndone', "base.yaml"],
  [`if [ "$(uname)" = ${OS} ]; then C=a; else C=b; fi\ndotbot -c $C`, "a"],
  [`if [[ $(uname -s) == Plan* ]]\nthen dotbot -c a\nelif test -f here; then dotbot -c b; fi`, "b"],
  [
    `case "$(uname)" in\n Plan9) C=a ;;\n Minix | ${OS}*) C=b ;;\n *) C=c ;;\nesac\ndotbot -c $C`,
    "b",
  ],
  ["[ -f gone ] && dotbot -c a\n[ -f gone ] || dotbot -c b", "b"],
  ["cat <<EOF\nIt's dotbot -c a\nEOF\necho dotbot -c b; dotbot -c c", "c"],
  ["dotbot -c a\nif is_work; then dotbot -c b; fi\ndotbot -c c", "a c ?"],
  ["is_work && dotbot -c a", "?"],
  ["C=a\nif is_work; then C=b; fi\ndotbot -c $C", "?"],
  ['run() {\n dotbot -c "$1"\n}\nrun a\ndotbot -c b', "b ?"],
  ["function run {\n dotbot -c a\n}\ndotbot -c b", "b ?"],
  ["dotbot -c <(cat a b)", "?"],
  ["sudo dotbot -c a", "?"],
  ["dotbot -c a --only link", "?"],
  ['dotbot -c a; echo "never closed', "a"],
])("%j", async (script, expected) => {
  const host = await machine({ "~/repo/here": "" }, { check: false });
  const { calls, mayCallMore } = await onMachine(host, () =>
    readInstallScript(script, "~/repo", () => undefined),
  );
  const names = calls.map(({ configs }) => configs.join("+").replaceAll("~/repo/", ""));
  expect([...names, ...(mayCallMore ? ["?"] : [])].join(" ")).toBe(expected);
});
