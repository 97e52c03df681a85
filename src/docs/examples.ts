import { lexLua, type Token } from "../lua/lexer.js";
import { parseGuide } from "./layout/writer.js";
import { type DocsPage, type FunctionDoc, type Passage, qualifiedName } from "./model.js";
import { allBlocks } from "./text/blocks.js";

export interface Illustrated {
  /** What the examples are about, for messages. */
  readonly subject: string;
  readonly function?: FunctionDoc;
  readonly examples: readonly Passage[];
}

/** What Lua never allows, but authors write: `[, optional]`, `=> result`, `<placeholder>`, a part of a whole. */
const SHORTHAND =
  /\[ ,|, \]|, $|[=-] >|[(,=] <|(?<!\b(?:return|and|or|not|in|if|elseif|while|until)|[-,({[=<>+*/#.%^]) \.\.\. /;

/** Whether the code opens as `Lamp:Count() == 2` does, which states a result and is no statement. */
function isEquation(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const { kind, text } of tokens) {
    depth += Number(/^[({]$/.test(text)) - Number(/^[)}]$/.test(text));
    if (depth === 0 && (kind === "keyword" || text === "=" || text === "==")) return text === "==";
  }
  return false;
}

/** An example that opens with `-- not run`, or holds such shorthand, is only a sketch: it need not compile or work. */
export function isSketch({ text }: Passage): boolean {
  const tokens = [...lexLua(text)].filter(({ kind }) => kind !== "comment");
  const spaced = `; ${tokens.map((token) => (token.kind === "string" ? "string" : token.text)).join(" ")} `;
  return /^\s*-- *not run\b/i.test(text) || SHORTHAND.test(spaced) || isEquation(tokens);
}

/** Everything on a page that has examples. A guide's are its code blocks that are marked as Lua. */
export function illustratedIn(page: DocsPage): Illustrated[] {
  if (page.kind === "guide") {
    const examples = [...allBlocks(parseGuide(page))].flatMap((block) =>
      block.type === "code" && block.language === "lua"
        ? [{ text: block.text, line: page.body.line + (block.line ?? 0) }]
        : [],
    );
    return [{ subject: page.title, examples }];
  }
  return [
    { subject: page.title, examples: page.introduction?.examples ?? [] },
    ...page.functions.map((doc) => ({ subject: qualifiedName(doc), function: doc, examples: doc.examples })),
    ...page.tables.flatMap(({ name, examples, fields }) => [
      { subject: name, examples },
      ...fields.map((field) => ({ subject: `${name}.${field.name}`, examples: field.examples })),
    ]),
  ];
}
