import { is, isBare, isWithin } from "../../../lua/outline/values.js";
import { defineRule } from "../../rule.js";

const defining = (start: string): Record<string, string> => ({
  "Core.lua": `${start}function GetMoney()\n  return 0\nend\nfunction Kettle_Show()\n  print(GetMoney())\nend`,
});

export default defineRule({
  code: "global-replaced",
  severity: "off",
  summary: "The addon replaces one of the game's functions",
  explanation: `The game and all other addons then call the addon's function, and may be blocked in combat. The rule needs game
    data. It is silent if the addon keeps the game's function or tests for it first, as a hook or a stand-in does, and if it
    writes \`_G.Name\`.`,
  wrong: defining(""),
  right: defining("local "),
  exampleGame: { retail: { functions: ["GetMoney", "print"] } },
  word: ({ name }: { name: string }) => [
    `this replaces the game's ${name}, for every addon`,
    'Make it a "local function", or give it another name.',
  ],
  checkCode({ ownFiles, clients, code }, report) {
    for (const file of ownFiles) {
      for (const store of file.outlines
        .filter((outline) => !code.hasOwnEnvironment(outline))
        .flatMap(({ stores }) => stores)) {
        const name = store.key;
        if (!is(store.owner, "globals") || typeof name !== "string" || !isBare(store)) continue;
        const replacing = clients.filter(
          (client) => client.loads(file) && client.names?.globalType(name) === "function" && !client.isGuarded(store),
        );
        if (replacing.length === 0) continue;
        const called = new Set(code.callsNamed(name).map(({ value }) => value));
        const isKept = code
          .globalReadsNamed(name)
          .some(
            (read) =>
              !called.has(read) ||
              (!read.scope.routine.madeAt &&
                code.callsNamed(name).some((call) => call.value === read && isWithin(call, store.value))),
          );
        for (const client of isKept ? [] : replacing) report(store, { name }, { client, restsOnData: true });
      }
    }
  },
});
