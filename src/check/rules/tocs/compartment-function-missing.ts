import { directivesNamed } from "../../../addon/toc.js";
import { bearsName } from "../../../model/addon-model.js";
import { localsByName } from "../../../model/locals.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

export interface Facts {
  readonly directive: string;
  readonly name: string;
  readonly localIn: string | undefined;
  readonly near: string | undefined;
}

const TOC = { "Kettle.toc": "## Interface: 120105\n## AddonCompartmentFunc: Kettle_OnClick\nCore.lua" };

export default defineRule({
  code: "compartment-function-missing",
  severity: "warning",
  summary: "`## AddonCompartmentFunc` names something that is not a global function",
  explanation: `A click on the addon's entry in the minimap's menu raises an error. The game looks the whole name up among
    the globals, so a local or \`Kettle.OnClick\` is not found. The same holds for \`…OnEnter\` and \`…OnLeave\`.`,
  wrong: { ...TOC, "Core.lua": 'local function Kettle_OnClick() print("Boiling") end' },
  right: { ...TOC, "Core.lua": 'function Kettle_OnClick() print("Boiling") end' },
  word({ directive, name, localIn, near }: Facts) {
    const message = `## ${directive} names ${name}, which is ${localIn ? `a local of ${localIn}` : "no global"}`;
    if (localIn) return [message, 'Remove the "local" before it: the game looks for a global.'];
    return [
      message,
      near ? `Did you mean ${near}?` : "Define a global function with a plain name, and give that name.",
    ];
  },
  cause: ({ name }) => name,
  checkCode(addon, report, { tree }) {
    const { code } = addon;
    for (const client of addon.clients)
      for (const { name: directive, value: name, line } of directivesNamed(client.toc, DIRECTIVES)) {
        // Only some clients have the menu, so a file for any of them will do.
        if (name === "" || code.possibleDefinersOf(name).length > 0 || code.mayExport(name)) continue;
        if (code.hasText(name) || client.names?.knows(name)) continue;
        const holder = addon.ownFiles.find(({ outlines }) => outlines.some((each) => localsByName(each).has(name)));
        const near = nearest(name, code.globalNames());
        const isOwn = holder !== undefined || near !== undefined || /[.:]/.test(name) || bearsName(name, addon.name);
        if (!isOwn && (!addon.seesAllCode || !client.names)) continue;
        const file = { path: client.graph.toc, file: tree.get(client.graph.toc) };
        const localIn = holder?.path.slice(addon.name.length + 1);
        report({ file, line: line.number }, { directive, name, localIn, near }, { client });
      }
  },
});

const DIRECTIVES = /^AddonCompartmentFunc(OnEnter|OnLeave)?$/i;
