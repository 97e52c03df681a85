import { ClientError, recordsOf, runForText } from "../programs/client.js";
import type { Commit, ProjectVersion } from "./checkout.js";
import { bestTag, ownTags, prefixOfTag, releaseTypeOfTag, type TagRule } from "./tags.js";

type Naming = Pick<ProjectVersion, "version" | "tag" | "previousTag">;

/** What git has to be told to keep to a project's tags. */
interface TagFilter {
  readonly counts: (tag: string) => boolean;
  readonly foreignPatterns: readonly string[];
  readonly prefixes: readonly string[];
}

const ALPHAS = "*[Aa][Ll][Pp][Hh][Aa]*";
const BETAS = "*[Bb][Ee][Tt][Aa]*";
const EVERY_TAG: TagFilter = { counts: () => true, foreignPatterns: [], prefixes: [""] };

async function listTags(cwd: string, ...args: string[]): Promise<string[]> {
  const output = await runForText("git", ["for-each-ref", ...args, "--format=%(refname:strip=2)", "refs/tags"], {
    cwd,
  });
  return recordsOf(output, "\n");
}

/** The newest annotated one first, then the highest. The last sort key is the main one. */
function tagsAt(cwd: string, commit: string): Promise<string[]> {
  return listTags(cwd, `--points-at=${commit}`, "--sort=-committerdate", "--sort=-v:refname", "--sort=-taggerdate");
}

function startsOf(tag: string): string[] {
  const characters = [...tag];
  return characters.map((_, index) => characters.slice(0, index + 1).join(""));
}

async function tagFilter(cwd: string, rule: TagRule): Promise<TagFilter> {
  if (rule.prefix === undefined && rule.ownNames === undefined) return EVERY_TAG;
  const all = await listTags(cwd);
  const own = new Set(ownTags(all, rule));
  // Thousands of names would not fit a command line, so each is cut to where it parts from the project's own.
  const ownStarts = new Set([...own].flatMap(startsOf));
  const patternFor = (tag: string): string => {
    const start = startsOf(tag).find((part) => !ownStarts.has(part));
    return start === undefined ? tag : `${start}*`;
  };
  return {
    counts: (tag) => own.has(tag),
    foreignPatterns: [...new Set(all.filter((tag) => !own.has(tag)).map(patternFor))],
    prefixes: [...new Set(Array.from(own, (tag) => prefixOfTag(tag, rule)))],
  };
}

/** Starts reading the tags, and returns a function that names HEAD by them. `preferred` wins if HEAD has it. */
export function gitNamer(cwd: string, rule: TagRule, preferred: string | undefined): (head: Commit) => Promise<Naming> {
  const reading = Promise.all([tagsAt(cwd, "HEAD"), tagFilter(cwd, rule)]);
  // Without a commit this fails, and nobody asks for a name.
  reading.catch(() => {});

  /** Undefined when no tag fits, which git reports as a failure. */
  async function describe(skipped: readonly string[], ...args: string[]): Promise<string | undefined> {
    const [, { foreignPatterns, prefixes }] = await reading;
    const patterns = [...foreignPatterns, ...prefixes.flatMap((prefix) => skipped.map((kind) => prefix + kind))];
    const excludes = patterns.map((pattern) => `--exclude=${pattern}`);
    try {
      return (await runForText("git", ["describe", "--tags", ...excludes, ...args], { cwd })).trim();
    } catch (error) {
      if (error instanceof ClientError && error.status === 128) return undefined;
      throw error;
    }
  }

  /** git takes any of a commit's tags, so a beta may have become a release. */
  async function promoted(tag: string): Promise<string> {
    if (releaseTypeOfTag(tag, rule) === "release") return tag;
    const [[, { counts }], beside] = await Promise.all([reading, tagsAt(cwd, `refs/tags/${tag}^{commit}`)]);
    return bestTag([tag, ...beside.filter(counts)], rule) ?? tag;
  }

  async function nameTagged(tag: string): Promise<Naming> {
    const skipped = releaseTypeOfTag(tag, rule) === "release" ? [ALPHAS, BETAS] : [ALPHAS];
    return { version: tag, tag, previousTag: await describe(skipped, "--abbrev=0", "HEAD~") };
  }

  async function nameUntagged(head: Commit): Promise<Naming> {
    const described = await describe([ALPHAS], "--abbrev=7");
    if (described === undefined) {
      const version = (await describe([], "--abbrev=7")) ?? head.abbreviatedHash;
      return { version, tag: undefined, previousTag: undefined };
    }
    const [, nearest, distance] = /^(.+)(-\d+-g[0-9a-f]+)$/.exec(described) ?? [];
    // With no distance, HEAD has a tag of a tag, which --points-at does not follow.
    if (nearest === undefined) return nameTagged(described);
    const previousTag = await promoted(nearest);
    return { version: previousTag + distance, tag: undefined, previousTag };
  }

  return async (head) => {
    const [atHead, { counts }] = await reading;
    const tag = bestTag(atHead.filter(counts), rule, preferred);
    return tag === undefined ? nameUntagged(head) : nameTagged(tag);
  };
}
