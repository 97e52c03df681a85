import { xmlScriptsOf } from "../../../addon/xml-scripts.js";
import { compilationOf } from "../../../lua/compiled.js";
import { awaitCompiler, compileLua } from "../../../lua/compiler.js";
import { withoutNestedBrackets } from "../../../lua/lua50.js";
import type { LuaSyntaxFault } from "../../../lua/vm.js";
import { fromByteString, toByteString, withoutBom } from "../../../tree/text.js";
import { perFile } from "../../../tree/tree.js";
import { defineRule } from "../../rule.js";
import { placesIn, type ReadFile } from "../files/read-files.js";
import { chunksIn, readAs } from "./chunks.js";

const compilationAs50 = perFile((file) => {
  const text = toByteString(withoutBom(file.read()));
  return compileLua(text.length, () => fromByteString(withoutNestedBrackets(text)), false);
});

const shifted = (fault: LuaSyntaxFault | undefined, firstLine: number): LuaSyntaxFault[] =>
  fault ? [{ ...fault, line: firstLine + (fault.line ?? 1) - 1 }] : [];

async function faultsAs51({ file, syntax }: ReadFile): Promise<LuaSyntaxFault[]> {
  if (syntax === "lua") return shifted((await compilationOf(file)).fault, 1);
  return (await xmlScriptsOf(file)).flatMap(({ fault, line }) => shifted(fault, line));
}

async function faultsAs50(read: ReadFile): Promise<LuaSyntaxFault[]> {
  const faults = chunksIn(read).map(async ({ source, firstLine }) =>
    shifted((await compilationAs50(source)).fault, firstLine),
  );
  return (await Promise.all(faults)).flat();
}

export default defineRule({
  code: "lua-syntax",
  severity: "error",
  summary: "The Lua 5.1 compiler refuses a file, or a script in XML",
  explanation: `None of that code would run. Besides slips of syntax, the compiler refuses what later versions of Lua
    added, such as \`goto\`, and code that is past one of its limits, such as 200 locals in a function.`,
  wrong: { "Core.lua": "local cups = 0\ncups += 1" },
  right: { "Core.lua": "local cups = 0\ncups = cups + 1" },
  word({ cause }: { cause: string }) {
    // Lua quotes only the first byte of such a character, which is no text by itself.
    if (cause.endsWith("near '\uFFFD'"))
      return [
        "Lua 5.1 refuses this: a character that is not ASCII stands outside strings and comments",
        "Retype it. Look for a curly quote, a no-break space or an accent in a name.",
      ];
    return [
      `Lua 5.1 refuses this: ${cause}`,
      /more than|overflow|too (many|complex|long)/.test(cause)
        ? "Split the file or function, or keep values in a table."
        : "Mend it: none of this code would run.",
    ];
  },
  cause: ({ cause }) => cause.replace(/line \d+/g, ""),
  async check(subject, report) {
    const judge = (faultsIn: typeof faultsAs51) => async (read: ReadFile) => {
      for (const { line, message } of await faultsIn(read))
        for (const place of placesIn(read, line)) report(place, { cause: message });
    };
    const judged = [...readAs("5.1", subject).map(judge(faultsAs51)), ...readAs("5.0", subject).map(judge(faultsAs50))];
    await awaitCompiler(Promise.all(judged));
  },
});
