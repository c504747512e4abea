import { expect, test } from "vitest";
import { injectEachFault } from "../../support/fault-injection.js";
import { tracesOf } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";

const PATIENT = { timeout: 0 };

/** The checks after each fault keep every copy of a text with the word "private" at mode 600. */
async function withEditedTemplate() {
  const laptop = await machine();
  laptop.write("~/.netrc", "machine {{@@ host @@}}\npassword private-1\n", 0o600);
  await laptop.ok("track --encrypt --template ~/.netrc");
  await laptop.ok("apply");
  laptop.write("~/.netrc", "machine laptop\npassword private-2\n");
  return laptop;
}

test("apply of an encrypted template: a fault or a kill bares nothing", PATIENT, async () => {
  const laptop = await withEditedTemplate();
  await injectEachFault(laptop, "apply --force", {
    check: (where) => expect(tracesOf(laptop, "private-"), where).toEqual([]),
  });
});
