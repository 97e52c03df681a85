import type { Comment, CommentLine } from "./comment.js";
import { startsLikeLua } from "./usage.js";

/** A signature that opens a comment, such as `Callback: Health:PostUpdate(unit[, colour])`. */
export interface Title {
  readonly label: string | undefined;
  readonly owner: string | undefined;
  readonly method: boolean;
  readonly name: string;
  /** As written. Undefined for a name without parentheses, which is a value's. */
  readonly list: string | undefined;
  readonly line: number;
  /** Whether the comment documents this by itself, whatever code follows. */
  readonly standsAlone: boolean;
}

const TITLE =
  /^\s*(?:#+\s*)?(?:(?<label>[A-Z][a-z]+(?: [A-Za-z]+)?):\s+)?(?:function\s+)?`?(?:(?<owner>[A-Za-z_][\w.[\]-]*)(?<mark>[.:]))?(?<name>[A-Za-z_]\w*)(?:\s*\((?<list>[\w\s,.[\]?]*)\))?`?$/;
/** These lead into a call of something, which is not what the comment documents. */
const REMARK_LABEL = /^(?:Usage|Examples?|See|Deprecated|Notes?|Returns?|Todo|Fixme|Was|Old|Use|Calls?|From)\b/;
const VALUE = /(?:^|[\s,[])(?:\d|(?:true|false|nil)\b)/;

export const parametersIn = (list: string): string[] => list.match(/\.\.\.|\w+/g) ?? [];

function isProse({ text }: CommentLine): boolean {
  return /^\s*(?:[*+-]\s+\S|[A-Z][\w']*,? +[\w`'"[])/.test(text) && !startsLikeLua(text);
}

/** Only a block comment stands alone, and not one that goes on as disabled code would. */
export function titleOf({ lines, blockAt }: Pick<Comment, "lines" | "blockAt">): Title | undefined {
  const [first, second] = lines.slice(blockAt).filter(({ text, rule }) => text !== "" && !rule);
  const groups = first && first.text.length < 500 ? TITLE.exec(first.text)?.groups : undefined;
  const { label, owner, mark, name, list } = groups ?? {};
  if (!first || !name || REMARK_LABEL.test(label ?? "") || VALUE.test(list ?? "")) return undefined;
  const isNamed = owner !== undefined || (label !== undefined && list !== undefined);
  const isDescribed = second
    ? isProse(second) || /^\s*[A-Z]\w+:$/.test(second.text)
    : label !== undefined && list !== undefined;
  const standsAlone = blockAt !== undefined && isNamed && isDescribed;
  return { label, owner, method: mark === ":", name, list, line: first.line, standsAlone };
}
