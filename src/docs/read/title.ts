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

/** A bullet, a label, or two words in a row, which Lua has only beside a keyword. */
function isProse({ text }: CommentLine): boolean {
  const isWorded =
    /^\s*(?:[*+-]\s+\S|[A-Z]\w+[:.]$|(?!(?:else|elseif|end|until|and|or)\b)[\p{L}`][\p{L}\d'`-]*,? +[\p{L}\d`'"[])/u;
  return isWorded.test(text) && !startsLikeLua(text);
}

const firstLinesOf = ({ lines, blockAt }: Pick<Comment, "lines" | "blockAt">): CommentLine[] =>
  lines.slice(blockAt).filter(({ text, rule }) => text !== "" && !rule);

/** The line of a block comment that opens with a label and a signature, even one that `titleOf` cannot read. */
export function labelledLineOf(comment: Comment): number | undefined {
  const [first] = comment.blockAt === undefined ? [] : firstLinesOf(comment);
  const label = /^\s*([A-Z][a-z]+):\s+\w+[.:][\w.:]+\(/.exec(first?.text ?? "")?.[1];
  return label === undefined || REMARK_LABEL.test(label) ? undefined : first?.line;
}

/** Only a block comment stands alone, and not one that goes on as disabled code would. */
export function titleOf(comment: Pick<Comment, "lines" | "blockAt">): Title | undefined {
  const [first, second] = firstLinesOf(comment);
  const groups = first && first.text.length < 500 ? TITLE.exec(first.text)?.groups : undefined;
  const { label, owner, mark, name, list } = groups ?? {};
  if (!first || !name || REMARK_LABEL.test(label ?? "") || VALUE.test(list ?? "")) return undefined;
  const isNamed = owner !== undefined || (label !== undefined && list !== undefined);
  const isDescribed = (label !== undefined && list !== undefined) || (second !== undefined && isProse(second));
  const standsAlone = comment.blockAt !== undefined && isNamed && isDescribed;
  return { label, owner, method: mark === ":", name, list, line: first.line, standsAlone };
}
