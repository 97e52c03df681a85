import { member } from "../net/reply.js";
import type { ReleaseType } from "../project/vcs/checkout.js";
import type { Remote } from "../project/vcs/remote.js";

export type Variant = "full" | "nolib" | "libs";
export type RelationType = "requiredDependency" | "optionalDependency" | "embeddedLibrary" | "tool";

export interface ReleaseZip {
  readonly variant: Variant;
  /** The file's name in the release folder. */
  readonly name: string;
  readonly label: string;
  readonly size: number;
  readonly sha256: string;
}

/** Everything that the sites are told about a build. Holds no token and no absolute path. */
export interface Release {
  readonly packageName: string;
  readonly title: string;
  readonly version: string;
  readonly tag: string | undefined;
  /** The hash of the commit that was built. Absent from older build records, as is `remote`. */
  readonly commit?: string | undefined;
  readonly remote?: Remote | undefined;
  readonly releaseType: ReleaseType;
  /** The game versions that the build supports, as Interface numbers. */
  readonly interfaces: readonly number[];
  /** The versions given to `-g`, which replace `interfaces` at the sites; empty if none were. */
  readonly gameVersions: readonly { readonly version: string; readonly interface: number }[];
  /** In the order full, nolib, libs. The sites that take one file get the first. */
  readonly zips: readonly ReleaseZip[];
  /** The externals that `-e` left out of the full zip. Absent from older build records. */
  readonly absentExternals?: readonly string[] | undefined;
  /** The manual changelog, if its section for this version is wanted and it has none. */
  readonly notesMissingFrom?: string | undefined;
  readonly changelog: { readonly text: string; readonly markup: "markdown" | "html" | "text" };
  /** Undefined when WoWInterface is to get no changelog. */
  readonly wowinterfaceChangelog: string | undefined;
  readonly wowinterfaceArchivesPrevious: boolean;
  /** CurseForge slug to relation. */
  readonly relations: Readonly<Record<string, RelationType>>;
  readonly ids: {
    readonly curseforge?: string | undefined;
    readonly wowinterface?: string | undefined;
    readonly wago?: string | undefined;
    /** `OWNER/NAME` on github.com. */
    readonly github?: string | undefined;
  };
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isNumber: Test = (value) => typeof value === "number";
const isOptionalText = isOptional(isText);

function isOptional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

function isOneOf(...choices: readonly unknown[]): Test {
  return (value) => choices.includes(value);
}

function isListOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

function isMapOf(test: Test): Test {
  return (value) => value instanceof Object && Object.values(value).every(test);
}

function has<T>(fields: Record<keyof T, Test>): Test {
  return (value) => Object.entries<Test>(fields).every(([name, test]) => test(member(value, name)));
}

/** Whether parsed JSON is a Release whose zips lie in the release folder itself. */
export const isRelease: Test = has<Release>({
  packageName: isText,
  title: isText,
  version: isText,
  tag: isOptionalText,
  commit: isOptionalText,
  remote: isOptional(has<Remote>({ host: isText, repository: isText })),
  releaseType: isOneOf("release", "beta", "alpha"),
  interfaces: isListOf(isNumber),
  gameVersions: isListOf(has({ version: isText, interface: isNumber })),
  zips: isListOf(
    has<ReleaseZip>({
      variant: isOneOf("full", "nolib", "libs"),
      name: (name) => typeof name === "string" && /^[^/\\\0]+\.zip$/.test(name),
      label: isText,
      size: isNumber,
      sha256: isText,
    }),
  ),
  absentExternals: isOptional(isListOf(isText)),
  notesMissingFrom: isOptionalText,
  changelog: has({ text: isText, markup: isOneOf("markdown", "html", "text") }),
  wowinterfaceChangelog: isOptionalText,
  wowinterfaceArchivesPrevious: isOneOf(true, false),
  relations: isMapOf(isText),
  ids: isMapOf(isText),
});
