import type { Token } from "../../lua/lexer.js";
import type { FieldDoc, Passage, TypeDoc } from "../model.js";
import { dedent, joinLines } from "./comment.js";
import { splitType } from "./lua-type.js";
import { passage, type Tag } from "./tag.js";

const NO_TEXT = { markup: "markdown", notes: [], examples: [], seeAlso: [] } as const;

function member(name: string, type: string | undefined, description: Passage): FieldDoc {
  return { ...NO_TEXT, name, optional: false, line: description.line, values: [{ type, description }] };
}

/** Reads `@enum Name`, or `@alias Name type` with any `| "value" # meaning` lines below it. */
export function readNamedType(tag: Tag): TypeDoc {
  const [name, afterName] = splitType(tag.head.text.replace(/^\(\w+\)\s*/, ""));
  const [definition, remark] = tag.name === "alias" ? splitType(afterName.trimStart()) : ["", afterName];
  const notes = [passage(remark, tag)].filter(({ text }) => text !== "");
  const fields: FieldDoc[] = [];
  let above: Passage[] = [];
  for (const { text, line } of tag.rest) {
    const choice = /^\s*\|[>+]?\s*(.*)/s.exec(text)?.[1];
    if (choice === undefined) {
      above.push({ text, line });
      continue;
    }
    const [value, rest] = splitType(choice);
    const meaning = [...above.map((each) => each.text), rest.replace(/^\s*(?:#|--)/, "")].join(" ").trim();
    // LuaLS once wanted a string's quotes quoted again.
    fields.push(member(value.replace(/^'(".*")'$/, "$1"), undefined, { text: meaning, line }));
    above = [];
  }
  notes.push(...joinLines(dedent(above)));
  const kind = tag.name === "alias" ? "alias" : "enum";
  return { ...NO_TEXT, kind, name, line: tag.head.line, definition: definition || undefined, notes, fields };
}

/** The keys of the table that is assigned at `start`, each with its value and the comments above and beside it. */
export function readEnumMembers(tokens: readonly Token[], start: number): FieldDoc[] {
  let at = start;
  while (tokens[at] && tokens[at]?.text !== "{" && tokens[at]?.line === tokens[start]?.line) at += 1;
  if (tokens[at]?.text !== "{") return [];
  const items: { code: Token[]; remarks: string[] }[] = [{ code: [], remarks: [] }];
  for (let depth = 0, token = tokens[++at]; token && (depth > 0 || token.text !== "}"); token = tokens[++at]) {
    const [previous, current] = [items.at(-2), items.at(-1)];
    if (token.kind === "comment") {
      const isBeside = current?.code.length === 0 && previous?.code.at(-1)?.line === token.line;
      (isBeside ? previous : current)?.remarks.push(token.text.replace(/^--+(?:\[=*\[)?|\]=*\]$/g, "").trim());
    } else if (depth === 0 && /^[,;]$/.test(token.text)) items.push({ code: [], remarks: [] });
    else {
      current?.code.push(token);
      depth += Number(/^[({]$/.test(token.text)) - Number(/^[)}]$/.test(token.text));
    }
  }
  const textOf = (code: readonly Token[]): string =>
    code.map(({ text, start: own }, index) => (own > (code[index - 1]?.end ?? own) ? " " : "") + text).join("");
  return items.flatMap(({ code, remarks }) => {
    const equals = code.findIndex(({ text }) => text === "=");
    const name = textOf(equals < 0 ? code : code.slice(0, equals)).replace(/^\[["'](.*)["']\]$/, "$1");
    const description = { text: remarks.join(" "), line: code[0]?.line ?? 0 };
    return name === "" ? [] : [member(name, equals < 0 ? undefined : textOf(code.slice(equals + 1)), description)];
  });
}
