import type { GeneratedOrigin, SourceEdit } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { splitLines } from "../text/lines.js";

export type Fragment = { readonly target: Path } & Pick<
  GeneratedOrigin,
  "render" | "toSourceEdits"
>;

/** One character a byte, so that fragments in any encoding come through unchanged. */
const BYTES = "latin1";

/** The fragments joined in the order given, each starting on a line of its own. */
export function concatOrigin(fragments: readonly Fragment[]): GeneratedOrigin {
  return {
    type: "generated",
    by: "concat",
    render: async () => Buffer.from(padded(await renderFragments(fragments)).join(""), BYTES),
    toSourceEdits: (edited) => toSourceEdits(fragments, edited.toString(BYTES)),
  };
}

async function renderFragments(fragments: readonly Fragment[]): Promise<string[]> {
  return Promise.all(fragments.map(async ({ render }) => (await render()).toString(BYTES)));
}

function padded(texts: readonly string[]): string[] {
  const last = texts.findLastIndex((text) => text !== "");
  return texts.map((text, index) =>
    index < last && /[^\n]/.test(text.slice(-1)) ? `${text}\n` : text,
  );
}

/** Each change goes to the fragment that has the line; a new line joins the line above it. */
async function toSourceEdits(
  fragments: readonly Fragment[],
  edited: string,
): Promise<SourceEdit[]> {
  const { lineChanges } = await import("../text/line-changes.js");
  const before = padded(await renderFragments(fragments));
  const slots = before.flatMap((text, owner) =>
    splitLines(text).map((line) => ({ owner, text: line })),
  );
  const top = { owner: slots[0]?.owner ?? 0, text: "" };
  for (const { at, replaces, lines } of lineChanges(
    slots.map(({ text }) => text),
    splitLines(edited),
  )) {
    const slot = slots[replaces ? at : at - 1] ?? top;
    slot.text = (replaces ? "" : slot.text) + lines.join("");
  }
  const after = before.map(() => "");
  for (const { owner, text } of [top, ...slots]) if (owner < after.length) after[owner] += text;
  if (padded(after).join("") !== edited) {
    throw new DotError(
      "generated-line",
      "no fragment can hold this edit",
      "make the edit in a fragment, then run `dot apply --force`",
    );
  }

  const edits: SourceEdit[] = [];
  for (const [index, fragment] of fragments.entries()) {
    const text = after[index] ?? "";
    if (text !== before[index])
      edits.push(...(await fragment.toSourceEdits(Buffer.from(text, BYTES))));
  }
  return edits;
}
