import { uiXmlOf } from "../../addon/xml.js";
import { type Declaration, declarationsIn } from "../../addon/xml-names.js";
import { perFile } from "../../tree/tree.js";
import type { LoadedClient } from "./loaded.js";
import { ADDON_NAME, withAddonName } from "./values.js";

export const declarationsOf = perFile((file): Declaration[] => {
  const { root } = uiXmlOf(file);
  return root ? declarationsIn(root) : [];
});

/** The names that the addons define on one client, at any time and under any condition. */
export class Definitions {
  /** In lower case. */
  readonly templates = new Set<string>();
  /** In lower case. An intrinsic is a template that is written as an element. */
  readonly elements = new Set<string>();
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly client: LoadedClient) {
    for (const { file, kind } of client.files) {
      for (const { name, kind: declared } of kind === "xml" ? declarationsOf(file) : []) {
        // The client also lets a named frame or font be inherited.
        this.templates.add(name.toLowerCase());
        if (declared === "intrinsic") this.elements.add(name.toLowerCase());
        if (declared !== "template") this.verdicts.set(name, true);
      }
    }
  }

  hasTemplate(name: string): boolean {
    return this.templates.has(name.toLowerCase()) || this.hasGlobal(name);
  }

  hasGlobal(name: string): boolean {
    if (!this.verdicts.has(name)) this.verdicts.set(name, this.isSetInLua(name));
    return this.verdicts.get(name) === true;
  }

  private isSetInLua(name: string): boolean {
    return this.client.addons.some(({ graph, files }) => {
      const byAddonName = name.replace(graph.addon, ADDON_NAME);
      return files.some(({ file, facts }) => {
        if (!facts) return file.read().includes(name.slice(name.lastIndexOf(".") + 1));
        if (facts.defined.has(name) || facts.defined.has(byAddonName)) return true;
        return [...facts.definedEndings].some((ending) => name.endsWith(withAddonName(ending, graph.addon)));
      });
    });
  }
}
