import { printable } from "../../format.js";

/** HTML that is safe as it is. Anything else that is put into `html` becomes text. */
export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | readonly Content[];

export function html(strings: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(String.raw({ raw: strings }, ...contents.map(toHtml)));
}

/** JSON that can neither end the script element that holds it nor open a comment there. */
export function embeddedJson(data: unknown): Markup {
  return new Markup(JSON.stringify(data).replace(/</g, "\\u003c"));
}

function toHtml(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false) return "";
  if (typeof content === "object") return content.reduce((all: string, it) => all + toHtml(it), "");
  return printable(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
