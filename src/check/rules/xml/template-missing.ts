import { namesIn } from "../../../addon/xml-names.js";
import type { Outline, Site, Value } from "../../../lua/outline/types.js";
import { calleeName, withAddonName } from "../../../lua/outline/values.js";
import { defineRule } from "../../rule.js";
import { checkXmlReferences, evidenceAgainst, type MissingName, missingName } from "./own-names.js";

const inheriting = (name: string): Record<string, string> => ({
  "Frames.xml": `<Ui>\n  <Frame name="KettleRowTemplate" virtual="true"/>\n  <Frame inherits="${name}"/>\n</Ui>`,
});

/** Functions whose names say that they take a template. A string given to another may be a key or a phrase. */
const TAKES_TEMPLATES = /Pool|Template|Initializer|Factory|Acquire|Create|Scroll|^factory$|^$/;
const isTemplateName = (value: Value): value is string =>
  typeof value === "string" && value.endsWith("Template") && /^[\w\0]+$/.test(value);

function templatesIn({ calls, stores, texts }: Outline): { site: Site; list: string; isInherited: boolean }[] {
  const found: { site: Site; list: string; isInherited: boolean }[] = [];
  const holdsNames = texts.some(isTemplateName);
  for (const call of calls) {
    const name = calleeName(call) ?? "";
    const inherited = call.args[3];
    if (name === "CreateFrame" && typeof inherited === "string")
      found.push({ site: call, list: inherited, isInherited: true });
    else if (holdsNames && call.args.some(isTemplateName) && TAKES_TEMPLATES.test(name))
      for (const list of call.args.filter(isTemplateName)) found.push({ site: call, list, isInherited: false });
  }
  for (const store of holdsNames ? stores : [])
    if (
      isTemplateName(store.value) &&
      typeof store.key === "string" &&
      /template/i.test(store.key) &&
      store.key !== store.value
    )
      found.push({ site: store, list: store.value, isInherited: false });
  return found;
}

export default defineRule({
  code: "template-missing",
  severity: "warning",
  summary: "Neither the addon nor the client defines a template that is inherited",
  explanation: `\`CreateFrame\` raises an error, and in XML the frame lacks all that the template would have given it.
    Without game data, only names that start with the addon's own are judged. Such a name is judged wherever the code
    holds it, as for a frame pool or a scroll list.`,
  wrong: inheriting("KettleRowTempalte"),
  right: inheriting("KettleRowTemplate"),
  word: ({ name, near }: MissingName) => [
    `neither the addon nor this client defines the template ${name}`,
    near ? `Did you mean ${near}?` : "List the XML file that defines it, mend its spelling, or inherit another.",
  ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    checkXmlReferences("template", addon, report);
    for (const file of addon.files) {
      for (const { site, list, isInherited } of file.outlines.flatMap(templatesIn)) {
        for (const name of namesIn(withAddonName(list, addon.name))) {
          for (const client of addon.clients.filter(({ loads }) => loads(file))) {
            const evidence = evidenceAgainst("template", name, addon, client, true);
            if (!evidence || client.isGuarded(site) || client.isForAnotherClient("template", name, file)) continue;
            if (!isInherited && (evidence === "data" || file.isLibrary || addon.callers.isDead(site))) continue;
            report(site, missingName("template", name, addon), { client, restsOnData: evidence === "data" });
          }
        }
      }
    }
  },
  checkLogin: ({ cause }) => (cause.kind === "template" ? { name: cause.name, near: undefined } : undefined),
});
