import { splitLines, withoutLineEnd } from "../../text/lines.js";
import { FormatError, type KeyFormat } from "../keys/format.js";

/** How a comment starts and ends, by the file's name. Any other file has `#`. */
const COMMENTS: readonly (readonly [name: RegExp, start: string, end?: string])[] = [
  [/(?:vimrc|exrc|\.vim)$/, '"'],
  [/(?:\.lua|\.sql|\.hs|psqlrc|sqliterc|ghci)$/, "--"],
  [/(?:\.el|\.emacs|\.spacemacs|\.lisp|\.scm|\.ini)$/, ";"],
  [/\.X(?:resources|defaults|modmap)$/, "!"],
  [/\.(?:[cm]?js|ts|jsonc?|json5|kdl|rasi|scss|gradle|groovy|kts|php)$/, "//"],
  [/\.css$/, "/*", " */"],
  [/(?:\.(?:xml|html|md|plist)|fonts\.conf)$/, "<!--", " -->"],
  [/\.(?:tex|erlang)$/, "%"],
];

const MARKER = /^\s*\S*\s*(>>>|<<<) dot: (.+?) \1\s*\S*\s*$/;
const LIKE_MARKER = /^\W*(?:>>|<<)\s*dot:/;

/** A block's markers are the lines `start` and `end`, counted from 0. */
interface Block {
  readonly start: number;
  readonly end: number;
}

/** The marked blocks of a text as its keys. A block's value is the text between its markers. */
export function blocksIn(path: string): KeyFormat {
  return {
    read(text) {
      const lines = splitLines(text);
      return [...findBlocks(lines)].map(([name, block]) => {
        const written = bodyOf(lines, block);
        return { path: [name], value: written.replaceAll("\r\n", "\n"), written };
      });
    },
    copy(target, from, paths) {
      const theirs = splitLines(from);
      const blocks = findBlocks(theirs);
      return paths.reduce((text, [name = ""]) => {
        const block = blocks.get(name);
        return withBlock(text, path, name, block && bodyOf(theirs, block));
      }, target);
    },
  };
}

/** A block with its markers, in the comment syntax of the file at `path`. */
export function markedBlock(path: string, name: string, body: string): string {
  const [, start = "#", end = ""] = COMMENTS.find(([pattern]) => pattern.test(path)) ?? [];
  return `${start} >>> dot: ${name} >>>${end}\n${ended(body)}${start} <<< dot: ${name} <<<${end}\n`;
}

/** A new block goes to the end. One that is there keeps its place and its markers. */
function withBlock(text: string, path: string, name: string, body: string | undefined): string {
  const lines = splitLines(text);
  const block = findBlocks(lines).get(name);
  if (!block) return body === undefined ? text : ended(text) + markedBlock(path, name, body);
  const [before, after] =
    body === undefined ? [block.start, block.end + 1] : [block.start + 1, block.end];
  return [...lines.slice(0, before), body ?? "", ...lines.slice(after)].join("");
}

function findBlocks(lines: readonly string[]): Map<string, Block> {
  const blocks = new Map<string, Block>();
  let open: { readonly name: string; readonly start: number } | undefined;
  for (const [at, line] of lines.entries()) {
    if (!line.includes("dot:")) continue;
    const fail = (message: string): FormatError => new FormatError(message, at + 1);
    const [, arrows, name = ""] = MARKER.exec(withoutLineEnd(line)) ?? [];
    if (arrows === undefined && LIKE_MARKER.test(line))
      throw fail("this marker of a block is damaged");
    if (arrows === ">>>") {
      if (open) throw new FormatError(`the block of ${open.name} has no end`, open.start + 1);
      if (blocks.has(name)) throw fail(`there is a second block of ${name}`);
      open = { name, start: at };
    } else if (arrows === "<<<") {
      if (open?.name !== name) throw fail(`the block of ${name} ends here, and has no start`);
      blocks.set(name, { start: open.start, end: at });
      open = undefined;
    }
  }
  if (open) throw new FormatError(`the block of ${open.name} has no end`, open.start + 1);
  return blocks;
}

function bodyOf(lines: readonly string[], { start, end }: Block): string {
  return lines.slice(start + 1, end).join("");
}

function ended(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
