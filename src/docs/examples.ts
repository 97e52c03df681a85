import { lexLua } from "../lua/lexer.js";
import { parseGuide } from "./layout/writer.js";
import { type DocsPage, type FunctionDoc, type Passage, qualifiedName } from "./model.js";
import { allBlocks } from "./text/blocks.js";

export interface Illustrated {
  /** What the examples are about, for messages. */
  readonly subject: string;
  readonly function?: FunctionDoc;
  readonly examples: readonly Passage[];
}

/** What authors write for a reader and Lua never allows: `[, optional]`, `=> result`, `<placeholder>`, an elision. */
const SHORTHAND =
  /\[ ,|, \]|[=-] >|[(,=] <|(?<!\b(?:return|and|or|not|in|if|elseif|while|until)|[-,({[=<>+*/#.%^]) \.\.\. /;

/** `Lamp:Count() == 2` states a result, and is no statement. */
const EQUATION = /^; \w+(?: [.:] \w+)* \((?:[^()]|\([^()]*\))*\) == /;

/** An example that opens with `-- not run`, or holds such shorthand, is only a sketch: it need not compile or work. */
export function isSketch({ text }: Passage): boolean {
  const shape = [...lexLua(text)]
    .filter(({ kind }) => kind !== "comment")
    .map((token) => (token.kind === "string" ? "string" : token.text));
  const spaced = `; ${shape.join(" ")} `;
  return /^\s*-- *not run\b/i.test(text) || SHORTHAND.test(spaced) || EQUATION.test(spaced);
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
