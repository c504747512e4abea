import { blocksIn, markedBlock } from "../formats/parts/blocks.js";
import { SettingsFormat } from "../formats/parts/settings-format.js";
import type { GeneratedOrigin, SourceEdit } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { decodeText, encodeText } from "../text/encoding.js";

/** One repo's block. Its source is the text between the markers. */
export type BlockSource = { readonly name: string } & Pick<
  GeneratedOrigin,
  "render" | "toSourceEdits"
>;

/** The blocks with their markers, one after the other. */
export function blocksOrigin(target: Path, blocks: readonly BlockSource[]): GeneratedOrigin {
  const format = new SettingsFormat(blocksIn(target), "blocks", target);
  const marked = async ({ name, render }: BlockSource): Promise<string> =>
    markedBlock(target, name, decodeText(await render()).text);

  async function editsOf(block: BlockSource, edited: Buffer): Promise<SourceEdit[]> {
    const bodyIn = (bytes: Buffer): string | undefined => format.read(bytes).valueAt([block.name]);
    const body = bodyIn(edited);
    if (body === undefined) {
      const hint = "`dot apply --force` brings it back; `dot untrack` lets go of it";
      throw new DotError("generated", `${target}: the block of ${block.name} is gone`, hint);
    }
    if (body === bodyIn(Buffer.from(await marked(block)))) return [];
    return block.toSourceEdits(encodeText(body, decodeText(await block.render()).format));
  }

  return {
    type: "generated",
    by: "blocks",
    async render() {
      const bytes = Buffer.from((await Promise.all(blocks.map(marked))).join(""));
      format.read(bytes, `what the repos have for ${target}`);
      return bytes;
    },
    toSourceEdits: async (edited) =>
      (await Promise.all(blocks.map((block) => editsOf(block, edited)))).flat(),
  };
}
