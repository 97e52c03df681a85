import type { Site, Store, Value } from "../../../lua/outline/types.js";
import { globalName, is, keyOf, withAddonName } from "../../../lua/outline/values.js";
import { type AddonModel, bearsName } from "../../../model/addon-model.js";
import { fits, patternOf } from "../../../model/global-definitions.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

export interface Facts {
  /** The key in `SlashCmdList`. */
  readonly command: string;
  readonly fault: "no-number" | "no-first" | "no-slash" | "local" | "no-handler" | "no-name";
  /** Another key that has no partner either. */
  readonly near?: string | undefined;
}

const naming = (variable: string): Record<string, string> => ({
  "Core.lua": `${variable} = "/kettle"\nSlashCmdList.KETTLE = function() print("Boiling") end`,
});

export default defineRule({
  code: "slash-command-unregistered",
  severity: "warning",
  summary: "A slash command is set up so that the game never finds it",
  explanation: `For each key of \`SlashCmdList\`, the game reads the globals \`SLASH_KEY1\`, \`SLASH_KEY2\` and so on, until
    one is nil. If either half is absent or spelt otherwise, typing the command only gets the player the game's help.`,
  wrong: naming("SLASH_KETTLE"),
  right: naming("SLASH_KETTLE1"),
  word({ command, fault, near }: Facts) {
    const first = `SLASH_${command}1`;
    const spelling = near && `The other half is spelt ${near}: use one spelling for both.`;
    const [why, fix] = {
      "no-number": [`SLASH_${command} has no number`, `Name it ${first}.`],
      "no-first": [`there is no ${first}`, "Number the names from 1, with no gap."],
      "no-slash": ["its name does not start with a slash", "Put a / before it."],
      local: [`${first} is a local`, 'Remove the "local" before it.'],
      "no-handler": [`nothing sets SlashCmdList.${command}`, spelling ?? "Put the command's function there."],
      "no-name": [`nothing sets ${first}`, `Add ${first} = "/${command.toLowerCase()}".`],
    }[fault];
    return [`this slash command never registers, because ${why}`, fix ?? ""];
  },
  cause: ({ command }) => command,
  checkCode(addon, report) {
    const { names, handlers } = halvesIn(addon);
    const unnamed = handlers.filter(({ key }) => !isDefined(`SLASH_${key}1`, addon));
    const explained = new Set<string>();
    for (const name of names) {
      const found = judgeName(name, addon);
      if (!found || addon.callers.isDead(name.site)) continue;
      const near =
        found.fault === "no-handler"
          ? nearest(
              found.command,
              unnamed.map(({ key }) => key),
            )
          : undefined;
      explained.add(near ?? found.command);
      report(name.site, { ...found, near });
    }
    // A handler with no name of its own may be a replacement for one of the game's, or of another addon's.
    for (const { key, site } of unnamed)
      if (
        !explained.has(key) &&
        bearsName(key, addon.name) &&
        !isCalledByCode(key, addon) &&
        !addon.callers.isDead(site)
      )
        report(site, { command: key, fault: "no-name" });
  },
});

const LISTS = /^(SlashCmdList|SecureCmdList|hash_SlashCmdList|ChatTypeInfo)$/;

interface Half {
  /** What follows `SLASH_`, or the key in `SlashCmdList`. */
  readonly key: string;
  readonly site: Site;
}

interface Name extends Half {
  readonly text: string;
  readonly isLocal: boolean;
}

function isList(owner: Value, { origins }: AddonModel): boolean {
  return [owner, ...origins.of(owner)].some((each) => LISTS.test(keyOf(each) ?? ""));
}

function halvesIn(addon: AddonModel): { names: Name[]; handlers: Half[] } {
  const [names, handlers]: [Name[], Half[]] = [[], []];
  const addName = (variable: string, site: Site & { value: Value }, isLocal: boolean): void => {
    if (typeof site.value === "string" && variable.startsWith("SLASH_"))
      names.push({ key: withAddonName(variable.slice("SLASH_".length), addon.name), site, text: site.value, isLocal });
  };
  for (const { stores, locals } of addon.ownFiles.flatMap(({ outlines }) => outlines)) {
    for (const store of stores) {
      if (typeof store.key !== "string") continue;
      if (is(store.owner, "globals")) addName(store.key, store, false);
      else if (store.value && globalName(store.owner) === "SlashCmdList")
        handlers.push({ key: withAddonName(store.key, addon.name), site: store });
    }
    for (const variable of locals) if (typeof variable.value === "string") addName(variable.local.name, variable, true);
  }
  return { names, handlers };
}

function isDefined(global: string, { code, clients }: AddonModel): boolean {
  return code.possibleDefinersOf(global).length > 0 || clients.some(({ names }) => names?.knows(global));
}

function isCalledByCode(key: string, addon: AddonModel): boolean {
  return addon.code.memberReadsNamed(key).some(({ owner }) => isList(owner, addon));
}

const hasHandler = (command: string, addon: AddonModel): boolean =>
  addon.code.storesNamed(command).some(({ owner }) => isList(owner, addon));

/** Through a key that is worked out, or a function that is told the key. */
function mayHaveHandler(command: string, addon: AddonModel): boolean {
  const { code } = addon;
  const maySet = (store: Store): boolean => {
    if (!isList(store.owner, addon)) return false;
    const pattern = patternOf(store.key, code.fileAt(store));
    return pattern ? fits(command, pattern) : !code.fileAt(store).isLibrary;
  };
  return (
    code.storesNamed(command).some(({ owner }) => is(owner, "parameter")) ||
    code.hasText(command) ||
    code.unnamedStores().some(maySet) ||
    code.unfollowedWith("SlashCmdList").length > 0
  );
}

function judgeName({ key, text, isLocal }: Name, addon: AddonModel): Facts | undefined {
  const { code, clients } = addon;
  // GRID21 may be the first name of GRID2, or the twenty-first of GRID.
  const stem = key.replace(/\d+$/, "");
  const commands = Array.from(key.slice(stem.length), (_, digits) => key.slice(0, stem.length + digits)).reverse();
  const command = [...commands, key].find((each) => hasHandler(each, addon));
  const isFirstDefined = command !== undefined && isDefined(`SLASH_${command}1`, addon);
  if (command !== undefined && isLocal)
    return isFirstDefined || command === key ? undefined : { command, fault: "local" };
  if (command === key) return isFirstDefined ? undefined : { command, fault: "no-number" };
  if (command !== undefined && !isFirstDefined) return { command, fault: "no-first" };
  if (command !== undefined) return /^\w+$/.test(text) ? { command, fault: "no-slash" } : undefined;

  // With no handler of the addon's, a later number adds a name to another's command, and a first one may rename it.
  const meant = commands[0] ?? key;
  if (isLocal || !/^\/\S+$/.test(text) || (commands.length > 0 && !key.endsWith("1"))) return undefined;
  if (code.globalReadsNamed(`SLASH_${key}`).length > 0 || mayHaveHandler(meant, addon)) return undefined;
  if (clients.some(({ names }) => names?.knows(`SLASH_${key}`) || names?.knows(`SLASH_${meant}1`))) return undefined;
  if (!addon.seesAllCode && !bearsName(meant, addon.name)) return undefined;
  return { command: meant, fault: commands.length > 0 ? "no-handler" : "no-number" };
}
