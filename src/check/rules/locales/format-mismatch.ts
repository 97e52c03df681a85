import { TEXT_LOCALES } from "../../../addon/conditions.js";
import type { Call, Site, Store, Value } from "../../../lua/outline/types.js";
import { branchesAround, calleeName, globalPath, is, lineAt } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { decodeByteString } from "../../../tree/text.js";
import { defineRule } from "../../rule.js";

export interface FormatFault {
  /** The function, by which the trial login knows the same fault. */
  readonly name: "format";
  readonly text: string;
  readonly language: string | undefined;
  readonly fault:
    | { readonly wants: number; readonly gets: number }
    | { readonly bad: string }
    | { readonly number: number };
  /** The call, if it is elsewhere. */
  readonly usedAt: string | undefined;
}

const SLOT = /%(?:%|(?:(\d+)\$)?[-+ #0]*\d{0,2}(?:\.\d{0,2})?([\xc0-\xff][\x80-\xbf]*|.?))/gs;
const LANGUAGE = new RegExp(TEXT_LOCALES.join("|"));

/** What each argument must be, or else the part that `format` refuses. */
function slotsOf(text: string): ("number" | "text" | undefined)[] | string {
  const slots: ("number" | "text" | undefined)[] = [];
  let next = 0;
  for (const [whole, place, letter] of text.matchAll(SLOT)) {
    if (letter === undefined) continue;
    if (!/[cdiouxXeEfFgGqs]/.test(letter)) return whole;
    next = place ? Math.min(Number(place), 99) : next + 1;
    slots[next - 1] = letter === "s" || letter === "q" ? "text" : "number";
  }
  return slots;
}

/** The format of a call of `format` or one of its kin, and what follows it. */
function formatArguments(call: Call): readonly Value[] | undefined {
  if (calleeName(call) === "SetFormattedText") return call.hasColon ? call.args.slice(1) : undefined;
  return call.hasColon || /^(string\.)?format$/.test(globalPath(call.value) ?? "") ? call.args : undefined;
}

/** Every text that a phrase has, in any language. */
function translationsOf(phrase: Value, addon: AddonModel): readonly Store[] {
  const { code, origins, phrases } = addon;
  if (!is(phrase, "read") || is(phrase.owner, "globals")) return [];
  const application = phrases.applicationOf(phrase.owner);
  const sure = origins.storesInto(phrase.owner, phrase.key);
  const isRegistered = ({ owner }: Store): boolean =>
    phrases.registrations().some((each) => each.application === application && origins.of(owner).includes(each.call));
  // A key that is itself a format is the English text, and so means the same in any table.
  const isTranslation = (store: Store): boolean =>
    phrase.key.includes("%") || (application === undefined ? sure.includes(store) : isRegistered(store));
  const all = code.storesNamed(phrase.key);
  // A key that has just one text in each of several languages is one phrase, however its tables are joined.
  const languages =
    all.length <= TEXT_LOCALES.length + 1 ? new Set(all.map((store) => languageOf(store, addon))) : undefined;
  return all.length > 2 && languages?.size === all.length ? all : all.filter(isTranslation);
}

function languageOf(store: Store, { code, origins }: AddonModel): string | undefined {
  const table = origins.sole(store.owner);
  const tested = [...branchesAround(store)].flatMap(({ test }) => (is(test, "operation") ? test.operands : []));
  const named = [...(is(table, "call") ? table.args : []), ...tested, code.fileAt(store).path];
  return named.flatMap((text) => (typeof text === "string" ? (LANGUAGE.exec(text) ?? []) : []))[0];
}

/** `model` is the English text's, which says what an argument of unknown type is. */
function faultIn(
  text: string,
  call: Call,
  values: readonly Value[],
  model: ReturnType<typeof slotsOf> | undefined,
): FormatFault["fault"] | undefined {
  const slots = slotsOf(text);
  if (typeof slots === "string") return { bad: slots };
  const english = typeof model === "string" ? undefined : model;
  // A last argument that is a call may give more than one value.
  const gets = call.hasOpenArgs ? Math.max(values.length, english?.length ?? slots.length) : values.length;
  if (slots.length > gets) return { wants: slots.length, gets };
  const isText = (at: number): boolean =>
    english?.[at] === "text" &&
    typeof values[at] !== "number" &&
    english.includes("number") &&
    english.length === slots.length &&
    english.join() !== slots.join() &&
    slots.includes("text");
  const number = slots.findIndex((slot, at) => slot === "number" && isText(at));
  return number < 0 ? undefined : { number: number + 1 };
}

function describe(fault: FormatFault["fault"]): string {
  if ("bad" in fault) return `holds ${JSON.stringify(decodeByteString(fault.bad))}, which format refuses`;
  if ("number" in fault) return `takes a number as value ${fault.number}, where the English text takes a string`;
  return `takes ${fault.wants} ${fault.wants === 1 ? "value" : "values"}, but format is given ${fault.gets}`;
}

const translated = (german: string): Record<string, string> => ({
  "Core.lua": `local _, ns = ...
local L = { CUPS = "%d cups" }
if GetLocale() == "deDE" then
  L.CUPS = "${german}"
end
function ns.Describe(count)
  return format(L.CUPS, count)
end`,
});

export default defineRule({
  code: "format-mismatch",
  severity: "warning",
  summary: "A text, or one of its translations, does not fit the values that `format` gives it",
  explanation: `It asks for more values than the call has, for a number where the English text has a string, or holds a \`%\`
    that \`format\` refuses. Only players of that language get the error. A translation may leave values out, and may change
    their order with \`%2$s\`.`,
  wrong: translated("%d %s"),
  right: translated("%d Tassen"),
  word: ({ text, language, fault, usedAt }: FormatFault) => [
    `the ${language ? `${language} ` : ""}text ${JSON.stringify(text.length > 60 ? `${text.slice(0, 59)}…` : text)} ${describe(fault)}${usedAt ? ` at ${usedAt}` : ""}`,
    "bad" in fault
      ? 'Write "%%" for a per cent sign.'
      : "number" in fault
        ? 'Keep the order of the values, or number them as in "%2$s".'
        : "Give it one placeholder for each value.",
  ],
  cause: ({ text }) => text,
  checkCode(addon, report) {
    const { code, callers } = addon;
    const isOwn = (site: Site): boolean => code.fileAt(site).addon === addon.name && !code.fileAt(site).isLibrary;
    for (const call of [...code.callsNamed("format"), ...code.callsNamed("SetFormattedText")].filter(isOwn)) {
      const [phrase, ...values] = formatArguments(call) ?? [];
      const stores = translationsOf(phrase, addon).filter(({ value }) => typeof value === "string");
      const languages = new Map(stores.map((store) => [store, languageOf(store, addon)]));
      const english = stores.find((store) => (languages.get(store) ?? "enUS") === "enUS")?.value;
      const model =
        is(phrase, "read") && typeof english !== "string" && phrase.key.includes("%") ? phrase.key : english;
      // A member that is set to several texts, none of them a translation, is no phrase.
      const texts = stores.filter(
        (store) =>
          stores.length === 1 ||
          languages.get(store) ||
          (store.value === english && [...languages.values()].some(Boolean)),
      );
      for (const site of typeof phrase === "string" ? [{ ...call, value: phrase }] : texts) {
        const text = String(site.value);
        const fault = faultIn(text, call, values, typeof model === "string" ? slotsOf(model) : undefined);
        if (!fault || callers.isDead(call)) continue;
        const { path, file } = code.fileAt(call);
        const usedAt =
          typeof phrase === "string"
            ? undefined
            : `${path.slice(addon.name.length + 1)}:${file.originLine(lineAt(call))}`;
        report(site, {
          name: "format",
          text: decodeByteString(text),
          language: languages.get(site as Store),
          fault,
          usedAt,
        });
      }
    }
  },
});
