import type { TemplateEngine } from "../engine.js";
import type { GoTemplateOptions } from "./options.js";

/** Go's `text/template`, with chezmoi's directives. The engine is loaded at first use. */
export const goTemplates: TemplateEngine<GoTemplateOptions> = {
  async render(template, options) {
    const { renderBytes } = await import("./render.js");
    return renderBytes(template, options);
  },
  async applyEdit(template, edited, options) {
    const { applyEdit } = await import("./apply-edit.js");
    return applyEdit(template, edited, options);
  },
};
