import { statSync } from "node:fs";
import { InputError, type Warning } from "../../errors.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { suggestion } from "../../suggest.js";
import { decodeText } from "../../tree/text.js";
import { TreeFile } from "../../tree/tree.js";
import type { ExternalEntry } from "../externals/external.js";
import { readExternals } from "./externals.js";
import { OWN_KEYS, type OwnSettings, readOwnSettings } from "./own-settings.js";
import { OWN_KEY, parseSections } from "./parse.js";
import { isFolderName, requireConfined, withoutLeadingSlash } from "./paths.js";
import type { Item, Section } from "./sections.js";

/** Both paths are from the release folder. */
export interface Move {
  readonly from: string;
  readonly to: string;
}

export const RELATION_KEYS = {
  "required-dependencies": "requiredDependency",
  "optional-dependencies": "optionalDependency",
  "embedded-libraries": "embeddedLibrary",
  "tools-used": "tool",
} as const;
type RelationKey = keyof typeof RELATION_KEYS;

export interface Pkgmeta extends OwnSettings {
  readonly file: string;
  readonly packageAs: string | undefined;
  readonly ignore: readonly Item[];
  readonly plainCopy: readonly Item[];
  readonly externals: readonly ExternalEntry[];
  readonly moves: readonly Move[];
  readonly manualChangelog: { readonly path: string; readonly markup: "markdown" | "html" | "text" } | undefined;
  readonly changelogTitle: string | undefined;
  readonly licenseOutput: string | undefined;
  readonly createsNolib: boolean;
  readonly splitsTocs: boolean;
  readonly wowinterface: {
    readonly createsChangelog: boolean;
    readonly convertsChangelog: boolean;
    readonly archivesPrevious: boolean;
  };
  readonly relations: ReadonlyMap<string, (typeof RELATION_KEYS)[RelationKey]>;
  readonly warnings: readonly Warning[];
}

const LIST_KEYS = ["ignore", "plain-copy", ...Object.keys(RELATION_KEYS)];
export const KEYS = [
  ...LIST_KEYS,
  ..."package-as externals move-folders manual-changelog changelog-title license-output".split(" "),
  ..."enable-nolib-creation enable-toc-creation wowi-create-changelog wowi-convert-changelog wowi-archive-previous".split(
    " ",
  ),
  OWN_KEY,
];

function shapeWarnings({ key, line, value, items }: Section, file: string): Warning[] {
  if (!KEYS.includes(key)) {
    const fix = OWN_KEYS.includes(key) ? `Indent it under "${OWN_KEY}:".` : suggestion(key, KEYS);
    return [{ file, line, message: `unknown key "${key}"`, fix }];
  }
  if (LIST_KEYS.includes(key) && value !== "") {
    return [
      {
        file,
        line,
        message: `${key} must be a list, so "${value}" is skipped`,
        fix: 'Put each item on its own line, after "  - ".',
      },
    ];
  }
  if ((key === "externals" || key === "move-folders") && items.length > 0) {
    return [
      { file, line: items[0]?.line, message: `${key} is not a list, so this item is skipped`, fix: 'Remove the "- ".' },
    ];
  }
  return [];
}

export async function parsePkgmeta(text: string, file: string): Promise<Pkgmeta> {
  const { sections, warnings } = await parseSections(text, file);
  warnings.push(...sections.flatMap((section) => shapeWarnings(section, file)));

  // A repeated key adds to a list or a mapping, and replaces a single value.
  const named = (key: string): Section[] => sections.filter((section) => section.key === key);
  const last = (key: string): Section | undefined => named(key).findLast(({ value }) => value !== "");
  const items = (key: string): Item[] =>
    named(key).flatMap((section) => section.items.filter((item) => item.text !== ""));
  const pairs = (key: string): Section["pairs"] => named(key).flatMap((section) => section.pairs);
  const flag = (key: string, otherwise: boolean): boolean => {
    const section = last(key);
    if (section && /^(yes|true|on|no|false|off)$/i.test(section.value)) return /^(yes|true|on)$/i.test(section.value);
    if (section)
      warnings.push({
        file,
        line: section.line,
        message: `${key} is "${section.value}", which has no effect`,
        fix: "Write yes or no.",
      });
    return otherwise;
  };

  const packageAs = last("package-as");
  if (packageAs && !isFolderName(packageAs.value)) {
    throw new InputError(`package-as must be a folder name, but is "${packageAs.value}"`, {
      file,
      line: packageAs.line,
      fix: "Use the name of the addon's TOC file, without .toc.",
    });
  }
  const changelog =
    pairs("manual-changelog").findLast(({ key, value }) => key === "filename" && value !== "") ??
    last("manual-changelog");
  const markup = pairs("manual-changelog")
    .findLast(({ key }) => key === "markup-type")
    ?.value.toLowerCase();
  const license = last("license-output");
  return {
    file,
    packageAs: packageAs?.value,
    ignore: items("ignore"),
    plainCopy: items("plain-copy"),
    externals: readExternals(pairs("externals"), file, warnings),
    moves: pairs("move-folders").map(({ key, value, line }) => ({
      from: requireConfined(withoutLeadingSlash(key), "the source of a move", file, line),
      to: requireConfined(value, "the destination of a move", file, line),
    })),
    manualChangelog: changelog && {
      path: requireConfined(withoutLeadingSlash(changelog.value), "manual-changelog", file, changelog.line),
      markup: markup === "markdown" || markup === "html" ? markup : "text",
    },
    changelogTitle: last("changelog-title")?.value,
    licenseOutput: license && requireConfined(license.value, "license-output", file, license.line),
    createsNolib: flag("enable-nolib-creation", false),
    splitsTocs: flag("enable-toc-creation", false),
    wowinterface: {
      createsChangelog: flag("wowi-create-changelog", true),
      convertsChangelog: flag("wowi-convert-changelog", true),
      archivesPrevious: flag("wowi-archive-previous", true),
    },
    relations: new Map(
      sections
        .filter(({ key }) => Object.hasOwn(RELATION_KEYS, key))
        .flatMap(({ key, items: slugs }) =>
          slugs.map(({ text: slug }) => [slug.toLowerCase(), RELATION_KEYS[key as RelationKey]] as const),
        ),
    ),
    ...readOwnSettings(named(OWN_KEY), file, warnings),
    warnings,
  };
}

export async function readPkgmetaText(file: string): Promise<string> {
  const { size } = statSync(file);
  if (size > LIMITS.pkgmetaBytes) {
    throw new InputError(`is over the limit of ${mebibytes(LIMITS.pkgmetaBytes)} for a pkgmeta`, {
      file,
      fix: "Check that this is the right file.",
    });
  }
  return decodeText(TreeFile.onDisk(file, size).read());
}

export async function readPkgmeta(file: string): Promise<Pkgmeta> {
  return parsePkgmeta(await readPkgmetaText(file), file);
}
