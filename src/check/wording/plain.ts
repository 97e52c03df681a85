import type { Exclusion } from "./loading.js";
import { warning } from "./rule.js";

export interface Named {
  readonly name: string;
}

const gamePath = (path: string): string => `Interface\\AddOns\\${path.replaceAll("/", "\\")}`;

/** Faults that show without running the addon. None stops it from loading, or none is certain, so all are warnings. */
export const PLAIN_RULES = {
  "media-missing": warning(({ path, exclusion }: { path: string; exclusion: Exclusion | undefined }) => {
    if (!exclusion) return [`${gamePath(path)} is not in the package`, "Add the file, or mend the path."];
    return [
      `${gamePath(path)} exists, but is left out of the package`,
      exclusion.by === "ignore"
        ? `Narrow the ignore pattern "${exclusion.pattern}".`
        : "Put it under version control, with no dot at the start of a name.",
    ];
  }),
  "media-standalone": warning(({ path, copy }: { path: string; copy: string }) => [
    `this embedded library looks for ${gamePath(path)}, which is there only if it is also installed by itself`,
    `Point it at ${gamePath(copy)}, or ship the library as an addon of its own.`,
  ]),
  "locale-key-missing": warning(({ key }: { key: string }) => [
    `the default locale lacks ${JSON.stringify(key)}, so AceLocale raises an error here`,
    "Add the key to the default locale, or mend its spelling.",
  ]),
  "settings-not-saved": warning(({ name, near }: Named & { near: string | undefined }) => [
    `AceDB keeps its settings in ${name}, which no TOC saves, so they are lost at logout`,
    near ? `The TOC saves ${near}: use one spelling in both places.` : `Add "## SavedVariables: ${name}" to the TOC.`,
  ]),
  "template-missing": warning(({ name }: Named) => [
    `neither the addon nor this client defines the template ${name}`,
    "List the XML file that defines it, mend its spelling, or inherit another.",
  ]),
  "mixin-missing": warning(({ name }: Named) => [
    `neither the addon nor this client defines the mixin ${name}`,
    "Define it as a global, in a file that is listed before this one.",
  ]),
  "handler-missing": warning(({ name }: Named) => [
    `neither the addon nor this client defines the function ${name}`,
    "Define it as a global, in a file that is listed before this one.",
  ]),
  "xml-unknown": warning(({ kind, name }: Named & { kind: "element" | "script" | "attribute" }) => [
    `this client knows no ${kind} ${kind === "attribute" ? `"${name}"` : `<${name}>`}, so it warns and ignores it`,
    "Mend its spelling, or remove it.",
  ]),
  "api-missing": warning(({ name }: Named) => [
    `this client has no ${name}`,
    "Use what has replaced it, or test that it exists first.",
  ]),
} as const;
