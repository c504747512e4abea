import { extname } from "node:path";
import type { SecretLintRuleContext, SecretLintSourceCode } from "@secretlint/types";
import type { Path } from "../model/paths.js";
import { SECRET_RULES } from "./secrets-rules.js";
import { decodeText, isBinary } from "./text.js";

/** Where a secret seems to be. It never holds the value. */
export interface Finding {
  readonly line: number;
  readonly rule: string;
}

interface Span {
  readonly start: number;
  readonly end: number;
  readonly rule: string;
}

const MASK = "********";

/** What looks like a private key, a token or a password, at most once a line. */
export async function findSecrets(path: Path, bytes: Buffer): Promise<Finding[]> {
  if (isBinary(bytes)) {
    const rule = SECRET_RULES.find((each) => !each.text && each.path?.test(path));
    return rule ? [{ line: 1, rule: rule.name }] : [];
  }
  const { text } = decodeText(bytes);
  const findings: Finding[] = [];
  let line = 1;
  let counted = 0;
  for (const { start, rule } of await spansIn(path, text)) {
    line += text.slice(counted, start).split("\n").length - 1;
    counted = start;
    if (findings.at(-1)?.line !== line) findings.push({ line, rule });
  }
  return findings;
}

/** The text with each secret hidden, and as many lines as before. */
export async function maskSecrets(path: Path, text: string): Promise<string> {
  let masked = "";
  let done = 0;
  for (const { start, end } of await spansIn(path, text)) {
    if (end <= done) continue;
    masked += text.slice(done, Math.max(start, done));
    masked += text.slice(Math.max(start, done), end).replace(/[^\r\n]+/g, MASK);
    done = end;
  }
  return masked + text.slice(done);
}

async function spansIn(path: Path, text: string): Promise<Span[]> {
  const spans = [...ownSpans(path, text), ...(await secretlintSpans(path, text))];
  return spans
    .filter(({ start, end }) => !isStandIn(text.slice(start, end)))
    .sort((a, b) => a.start - b.start);
}

/** What people leave where a secret is to go. */
function isStandIn(value: string): boolean {
  return /^(?:your[\w-]*(?:key|token|secret|password|here)[\w-]*|x{3,}|\*{3,}|changeme|redacted)["']?$/i.test(
    value,
  );
}

/** A URL such as postgres://postgres:postgres@…, whose password hides nothing. */
function hasStockPassword(found: string): boolean {
  const [, user, password] = /^[\w+:]+\/\/([^:/@\s]+):([^/@\s]+)@[^@]*$/.exec(found) ?? [];
  return password !== undefined && (password === user || isStandIn(password));
}

function ownSpans(path: Path, text: string): Span[] {
  if (text === "") return [];
  return SECRET_RULES.filter((rule) => rule.path?.test(path) ?? true).flatMap((rule) => {
    const ranges = rule.text
      ? [...text.matchAll(rule.text)].map((match) => match.indices?.[1] ?? ([0, 0] as const))
      : [[0, text.length] as const];
    return ranges.map(([start, end]) => ({ start, end, rule: rule.name }));
  });
}

/** The rules are called directly: secretlint's runner gets slower with each file that it has seen. */
async function secretlintSpans(path: Path, text: string): Promise<Span[]> {
  const { rules } = await import("@secretlint/secretlint-rule-preset-recommend");
  const spans: Span[] = [];
  const source = { content: text, filePath: path, ext: extname(path) } as SecretLintSourceCode;
  for (const { meta, create } of rules) {
    if (meta.type !== "scanner") continue;
    const rule = nameOfRule(meta.id);
    const context: SecretLintRuleContext = {
      sharedOptions: {},
      createTranslator: () => (messageId) => ({
        message: "",
        messageId: String(messageId),
        data: undefined,
      }),
      ignore() {},
      // Some rules measure the value from the start of its name, so the rest of the line goes too.
      report({ range: [start, end] }) {
        if (hasStockPassword(text.slice(start, end))) return;
        spans.push({ start, end: endOfLine(text, end), rule });
      },
    };
    await create(context, {}).file?.(source);
  }
  return spans;
}

const RULE_NAMES: Readonly<Record<string, string>> = {
  privatekey: "private key",
  basicauth: "password in a URL",
  "database-connection-string": "database password",
  gcp: "private key",
};

function nameOfRule(id: string): string {
  const name = id.replace("@secretlint/secretlint-rule-", "");
  return RULE_NAMES[name] ?? `${name} token`;
}

function endOfLine(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}
