import { play, toc, treeOf, ui } from "../merge/client.js";
import { CLIENTS } from "../merge/walk.js";
import { snapshot } from "../ownership/mortal.js";

export { snapshot };

/** A has Lua, frames, two TOCs and absent files; B can only be pruned; C has nothing to gain. */
export const ADDONS = {
  "A/A.toc": toc(["Libs\\embeds.xml", "Tests.lua", "one.xml", "two.xml", "a.lua"]),
  "A/A_Vanilla.toc": toc(["Libs\\embeds.xml", "a.lua"], 11509),
  "A/Libs/embeds.xml": ui('<Include file="X\\X.xml"/>\n<Script file="L\\l.lua"/>\n<Script file="m.lua"/>'),
  "A/Libs/L/l.lua": Buffer.from('\xEF\xBB\xBFrecord("caf\xE9")\r\n', "latin1"),
  "A/Libs/m.lua": "record('m', ...)",
  "A/one.xml": ui('<Frame name="One"/>'),
  "A/two.xml": ui('<Frame name="Two"/>'),
  "A/a.lua": "record('a')",
  "A/art.tga": "picture",
  "B/B.toc": toc(["gone.lua", "b.lua"]),
  "B/b.lua": "record('b')",
  "C/C.toc": toc(["c.lua"]),
  "C/c.lua": "record('c')",
};

export function withoutBackups(entries) {
  return Object.fromEntries(Object.entries(entries).filter(([path]) => !path.startsWith(".")));
}

/** What two clients would do with the folder, apart from looking for absent files. */
export async function behaviourOf(root) {
  const files = Object.entries(withoutBackups(snapshot(root))).filter(([, text]) => text !== null);
  const tree = treeOf(Object.fromEntries(files.map(([path, text]) => [path, Buffer.from(text, "latin1")])));
  const traces = [await play(tree, CLIENTS.retail), await play(tree, CLIENTS.classic)];
  return traces.flat().filter((line) => !line.startsWith("missing"));
}
