import type { Example, Passage } from "../model.js";
import { dedent, joinLines } from "./comment.js";

const STATEMENT =
  /^\s*(?:--|[{}]|(?:local|function|if|for|while|repeat|return|do)\b|[\w.]+(?:\[.*\])?(?:\s*,\s*[\w.]+)*\s*=|[\w.:]+(?:\(|\s*[{"]|\s+\(.*\)[\s;]*$))/;
/** Three names in a row, which Lua never has. */
const SENTENCE = /^[A-Z][a-z']*(?: (?!(?:and|or|do|then|end|in)\b)[A-Za-z]\w*){2}/;
const OPENER = /^(.*?)(?:<pre>|```\w*|\{\{\{(?=$))(.*)$/s;
const CLOSER = /^(.*?)(?:<\/pre>|```|(?<=^\s*)\}\}\})(.*)$/s;

/** Whether the line starts as a Lua statement does, and not as a sentence or a command line. */
export function startsLikeLua(text: string): boolean {
  return STATEMENT.test(text);
}

interface Run {
  readonly isCode: boolean;
  readonly lines: Passage[];
}

/** Alternates between prose and the code inside `<pre>` or a fence. */
function runsBetweenMarks(lines: readonly Passage[]): Run[] {
  let run: Run = { isCode: false, lines: [] };
  const runs = [run];
  for (const { text, line } of lines) {
    for (let rest: string | undefined = text; rest !== undefined; ) {
      const match: RegExpExecArray | null = (run.isCode ? CLOSER : OPENER).exec(rest);
      run.lines.push({ text: (match?.[1] ?? rest).trimEnd(), line });
      rest = match?.[2];
      if (!match) continue;
      run = { isCode: !run.isCode, lines: [] };
      runs.push(run);
    }
  }
  return runs;
}

/** Without marks, code runs from a line that starts like Lua to one that starts like a sentence. */
function runsByLook(lines: readonly Passage[]): Run[] {
  let run: Run = { isCode: false, lines: [] };
  const runs = [run];
  let hasLongString = false;
  for (const line of lines) {
    if (run.isCode ? !hasLongString && SENTENCE.test(line.text) : startsLikeLua(line.text)) {
      run = { isCode: !run.isCode, lines: [] };
      runs.push(run);
    }
    hasLongString ||= run.isCode && /\[=*\[/.test(line.text);
    run.lines.push(line);
  }
  return runs;
}

function runsOf(lines: readonly Passage[]): Run[] {
  const marked = runsBetweenMarks(lines);
  const first = lines.find(({ text }) => text !== "")?.text ?? "";
  // A mark in the middle of a line of Lua is inside one of its strings.
  return marked.length > 1 && !(startsLikeLua(first) && OPENER.test(first)) ? marked : runsByLook(lines);
}

/** Parts an example's Lua from the sentences around it. Those above are its caption; any below are notes. */
export function readUsage(lines: readonly Passage[]): { examples: Example[]; notes: Passage[] } {
  const examples: Example[] = [];
  let prose: Passage[] = [];
  for (const { isCode, lines: own } of runsOf(lines)) {
    const [passage] = joinLines(dedent(own));
    if (!passage) continue;
    if (isCode) examples.push({ ...passage, caption: prose[0]?.text });
    prose = isCode ? [] : [passage];
  }
  const label = examples.length === 0 ? "Usage: " : "";
  return { examples, notes: prose.map(({ text, line }) => ({ text: label + text.replace(/\n(?=.)/g, "  \n"), line })) };
}
