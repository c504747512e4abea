import { CST, isScalar, type Scalar, type YAMLSeq } from "yaml";

// chezmoi's YAML library departs from the standard in some corners. Where its rule is simple, it is
// followed here. Elsewhere the text is refused, because the standard would give another value.

/** A scalar's text, or what the user must change in it. */
export type ScalarText = string | { readonly advice: string };

/** How much of the text after a node can change how chezmoi reads that node. */
const LOOKAHEAD = 500;

const NO_SPACES = "remove the spaces from its empty lines";

/** `endsAtColon` holds within braces, except directly after a key. */
export function scalarText(node: Scalar.Parsed, text: string, endsAtColon: boolean): ScalarText {
  const [start, end] = node.range;
  const [raw, after] = [text.slice(start, end), text.slice(end, end + LOOKAHEAD)];
  if (node.type === "PLAIN") return plain(node.source, raw, after, endsAtColon);
  return /^["']/.test(raw) ? quoted(node.source, raw) : block(node.source, raw, after);
}

function plain(standard: string, raw: string, after: string, endsAtColon: boolean): ScalarText {
  if (/.<<$|^\.\.\./.test(raw) || (endsAtColon && /:(?!\/)/.test(raw))) {
    return { advice: "put it in quotes" };
  }
  if (standard.includes("\n\n") && /\n[ \t]+\r?\n/.test(raw)) return { advice: NO_SPACES };
  // From a line that starts with a dash, chezmoi reads the rest as a block, comments and all.
  if (/\n[ \t]*-/.test(raw)) {
    const isEven = new Set(raw.match(/\n */g)).size === 1 && !/\t| \r?\n/.test(raw);
    const endsCleanly = !/^[ \t]|^\s*#|^\s* (?:\r?\n|$)/.test(after);
    if (!isEven || !endsCleanly) return { advice: "put it on one line, or in a block after >-" };
  }
  return standard.replaceAll("\t", "");
}

function quoted(standard: string, raw: string): ScalarText {
  if (/(?:\t|\\ ) *\r?\n|\\\r?\n *\r?\n/.test(raw)) {
    return { advice: "remove the tab or the escape at the end of a line" };
  }
  if (!raw.includes("\r")) return standard;
  // CRLF counts as two line breaks, unless it is escaped.
  const isDouble = raw.startsWith('"');
  const breaks = isDouble ? /\\[^\r]|\\?\r\n/g : /\r\n/g;
  const source = raw.replace(breaks, (found) => (found === "\r\n" ? "\n\n" : found));
  const type = isDouble ? "double-quoted-scalar" : "single-quoted-scalar";
  return CST.resolveAsScalar({ type, source, offset: 0, indent: 0 }).value;
}

function block(standard: string, raw: string, after: string): ScalarText {
  const header = /^\S+/.exec(raw)?.[0] ?? "";
  if (!/[^ \n]/.test(standard)) {
    const isSafe = !/[+\d]/.test(header) && /^\s*(?:\w|$)/.test(after);
    return isSafe ? "" : { advice: 'write an empty text as ""' };
  }
  if (header.startsWith(">") && /^[ \t]+\n\n/m.test(standard)) return { advice: NO_SPACES };
  const endsFile = after === "" && !raw.endsWith("\n");
  const lastLine = raw.slice(raw.lastIndexOf("\n") + 1);
  if (endsFile && (/^ *\S?$/u.test(lastLine) || /[ \t]$/.test(lastLine))) {
    return { advice: "end the file with a line break" };
  }
  if (header.includes("-")) return standard.replace(/(?<! ) +$/, "");
  return endsFile ? standard.slice(0, -1) : standard;
}

/** chezmoi puts a key into a list's empty last item, if the key starts in the column of the dash. */
export function takesNextKey(list: YAMLSeq.Parsed, text: string): boolean {
  const last = list.items.at(-1);
  if (list.flow || !isScalar(last) || last.range[0] !== last.range[1]) return false;
  const column = list.range[0] - text.lastIndexOf("\n", list.range[0]) - 1;
  const nextLine = /\n( *)(?!---|\.\.\.)[^\s#]/g;
  nextLine.lastIndex = last.range[0];
  return nextLine.exec(text)?.[1]?.length === column;
}
