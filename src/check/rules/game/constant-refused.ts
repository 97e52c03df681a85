import type { ClientNames } from "../../../game-data/names.js";
import type { Call, Value } from "../../../lua/outline/types.js";
import { calleeName, is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";
import { callsNamed, detailedClients, fixFrom, type KnownClient, type Lack, libraryAt, surelyReaches } from "./uses.js";
import { widgetOf } from "./widgets.js";

export interface Refusal {
  /** The method. */
  readonly name: string;
  readonly value: string;
  readonly choices: readonly string[];
}

/** Widgets of different types may take different arguments. The call has to be wrong for all of them. */
function refusalOf(name: string, args: readonly Value[], names: ClientNames): Refusal | undefined {
  const forms = names.choicesOf(name).filter((form) => form.some(({ index }) => index < args.length));
  const refusals = forms.map((form) =>
    form.flatMap(({ index, values }) => {
      const value = args[index];
      return typeof value === "string" && !values.includes(value.toUpperCase()) ? { name, value, choices: values } : [];
    }),
  );
  return refusals.every(({ length }) => length > 0) ? refusals[0]?.[0] : undefined;
}

/** Whether a function of the addon's own hands its arguments straight to the method of the same name. */
function forwards(method: Value, name: string): boolean {
  const passesOn = (inner: Call): boolean =>
    calleeName(inner) === name && (inner.hasOpenArgs || is(inner.args[1], "parameter"));
  return (
    is(method, "function") && method.outline.calls.some((inner) => inner.scope.routine === method && passesOn(inner))
  );
}

function goesToWidget(addon: AddonModel, name: string, [object]: readonly Value[]): boolean {
  const direct = addon.origins.storesInto(object, name);
  const own = direct.length > 0 || widgetOf(addon, object) ? direct : addon.code.storesNamed(name);
  return own.every(({ value }) => forwards(addon.origins.sole(value), name));
}

export function* refusedConstants(addon: AddonModel, clients: readonly KnownClient[]): Generator<Lack & Refusal> {
  for (const [name, site] of callsNamed(addon, (method) =>
    clients.some(({ names }) => names.choicesOf(method).length > 0),
  )) {
    for (const client of site.hasColon ? clients : []) {
      const refusal = refusalOf(name, site.args.slice(1), client.names);
      if (refusal && goesToWidget(addon, name, site.args) && surelyReaches(addon, client, site))
        yield { ...refusal, site, client };
    }
  }
}

export default defineRule({
  code: "constant-refused",
  severity: "warning",
  summary: "A widget's method is given a word that it does not take",
  explanation: `Methods such as \`SetPoint\`, \`SetJustifyV\` and \`CreateTexture\` take one of a few words, in any letter
    case. Older patches passed over any other, but now the call raises an error.`,
  wrong: { "Core.lua": 'function Kettle_Centre(label)\n  label:SetJustifyV("CENTER")\nend' },
  right: { "Core.lua": 'function Kettle_Centre(label)\n  label:SetJustifyV("MIDDLE")\nend' },
  exampleGame: {
    retail: {
      widgets: { FontString: { methods: ["SetJustifyV"] } },
      choices: { SetJustifyV: ["BOTTOM", "MIDDLE", "TOP"] },
    },
  },
  word: ({ name, value, choices, library }: Refusal & { library: string | undefined }) => [
    `${name} does not take "${value}" on this client`,
    fixFrom({ library, nearest: nearest(value, choices) }, `Give one of ${choices.join(", ")}.`),
  ],
  cause: ({ name, value }) => [name, value],
  checkCode(addon, report) {
    for (const { site, client, ...refusal } of refusedConstants(addon, detailedClients(addon)))
      report(site, { ...refusal, library: libraryAt(addon, site) }, { client, restsOnData: true });
  },
});
