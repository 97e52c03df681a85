import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type YAMLMap } from "yaml";
import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Pair, Section } from "./sections.js";

export type YamlReading = { sections: Section[] } | { fault: { line: number; message: string } };

const MERGE_KEY = "<<";

/** Refuses unknown aliases and runaway expansion. */
function dataOf(node: unknown, document: Document, file: string, line: number): unknown {
  try {
    // The anchor counts as one use.
    return isNode(node) ? node.toJS(document, { maxAliasCount: LIMITS.pkgmetaAliases + 1 }) : "";
  } catch (error) {
    if (!/excessive alias/i.test((error as Error).message)) throw error;
    throw new InputError(`YAML aliases are used more than the limit of ${LIMITS.pkgmetaAliases} times`, {
      file,
      line,
      fix: "Write the values out.",
    });
  }
}

function sectionsOf(document: Document, root: YAMLMap, file: string, lineOf: (node: unknown) => number): Section[] {
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const textOf = (node: unknown): string => {
    const value = resolved(node);
    return isScalar(value) ? String(value.value ?? "").trim() : "";
  };
  const pairsOf = (node: unknown, depth: number): Pair[] => {
    const map = resolved(node);
    if (!isMap(map) || depth > 8) return [];
    return map.items.flatMap(({ key, value }) =>
      textOf(key) === MERGE_KEY
        ? pairsOf(value, depth + 1)
        : [{ key: textOf(key), value: textOf(value), line: lineOf(key), depth }, ...pairsOf(value, depth + 1)],
    );
  };
  return root.items.map(({ key, value }) => {
    // First, so that no runaway alias is followed.
    const data = dataOf(value, document, file, lineOf(key));
    const list = resolved(value);
    const items = isSeq(list) ? list.items.map((item) => ({ text: textOf(item), line: lineOf(item) })) : [];
    return { key: textOf(key), line: lineOf(key), value: textOf(value), items, pairs: pairsOf(value, 1), data };
  });
}

/** Reads text as strict YAML, with every scalar a string so that `tag: 1.0` stays as written. */
export function readYamlSections(text: string, file: string, firstLine: number): YamlReading {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line + firstLine - 1;
  try {
    const document = parseDocument(text, {
      schema: "failsafe",
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: "error",
      lineCounter,
    });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) return { fault: { line: lineAt(fault.pos[0]), message: fault.message } };
    if (!isMap(document.contents)) return { fault: { line: firstLine, message: 'Expected "key: value" lines' } };
    return {
      sections: sectionsOf(document, document.contents, file, (node) =>
        lineAt(isNode(node) ? (node.range?.[0] ?? 0) : 0),
      ),
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    return { fault: { line: firstLine, message: (error as Error).message } };
  }
}
