import { type FaultDetails, InputError, type Warning } from "../../errors.js";
import { isErrorPage } from "../../net/reply.js";
import type { Edit } from "../../tree/edits.js";
import { toByteString, withoutBom } from "../../tree/text.js";
import type { TreeFile } from "../../tree/tree.js";
import type { Environment } from "../secrets/environment.js";
import { findKeywords, type Keyword, phraseIn } from "./localization-keyword.js";

export interface LocalizeOptions {
  /** The CurseForge project. */
  readonly projectId: string | undefined;
  readonly environment: Environment;
  readonly offline: boolean;
}

interface Use extends Keyword {
  readonly path: string;
  readonly place: FaultDetails;
}

const PARALLEL_REQUESTS = 6;
const WITHOUT = "Pass -l to build without translations.";

function reasonToSkip({ projectId, environment, offline }: LocalizeOptions): Warning | undefined {
  const message = (cause: string): string => `translations were not fetched, because ${cause}`;
  if (offline) return { message: message("of --offline"), fix: "Build again without it before you publish." };
  if (!/^\d+$/.test(projectId ?? "")) {
    return { message: message("there is no CurseForge project id"), fix: "Add ## X-Curse-Project-ID: to the TOC." };
  }
  if (environment.tokens.curseforge) return undefined;
  return { message: message("there is no CurseForge token"), fix: "Set CF_API_KEY in the environment or in .env." };
}

function removal({ start, next }: Keyword): Edit {
  return { start, end: next, text: "" };
}

function withoutTranslation(keyword: Keyword): Edit {
  const { start, end, prefix, suffix, key } = keyword;
  // Half of `L.x = "@localization(key="x")@"` would not compile.
  const whole = prefix.startsWith("## ") || (key !== undefined && suffix.trim() !== "");
  return whole ? removal(keyword) : { start, end, text: prefix };
}

function withTranslation(keyword: Keyword, lines: readonly string[]): Edit {
  const { start, end, prefix, suffix, key, tableName } = keyword;
  if (key !== undefined) {
    const phrase = phraseIn(lines, key);
    return phrase === undefined ? removal(keyword) : { start, end, text: prefix + phrase + suffix };
  }
  const kept = lines.filter((line) => !line.startsWith(`${tableName} = ${tableName} or {}`));
  return { start, end, text: prefix + kept.map((line) => `${line}\n`).join("") };
}

/** The lines of each distinct export. A failure is fatal unless only single phrases depend on it. */
async function fetchExports(
  uses: readonly Use[],
  { projectId, environment }: LocalizeOptions,
  warnings: Warning[],
): Promise<Map<string, string[]>> {
  const { HttpClient } = await import("../../net/http.js");
  const client = new HttpClient(environment.http);
  const headers = { "x-api-token": environment.tokens.curseforge ?? "" };
  const exports = new Map<string, string[]>();
  const queue = [...new Set(uses.map(({ query }) => query))];

  async function fetchLines(query: string): Promise<string[]> {
    const url = `${environment.urls.curseforge}/api/projects/${projectId}/localization/export?${query}`;
    const response = await client.send({ url, headers });
    const text = toByteString(withoutBom(response.body));
    if (response.status !== 200 || isErrorPage(response.body)) {
      const isOurs = response.status < 500 && response.status !== 429;
      throw client.refusal(response, isOurs ? "Check the token, the project id and the keyword." : undefined);
    }
    return text === "" ? [] : text.replace(/\n$/, "").split("\n");
  }

  async function work(): Promise<void> {
    for (let query = queue.shift(); query !== undefined; query = queue.shift()) {
      try {
        exports.set(query, await fetchLines(query));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const users = uses.filter((use) => use.query === query);
        const message = `could not fetch translations (${query}): ${error.message}`;
        const vital = users.find(({ key }) => key === undefined);
        if (vital) {
          queue.length = 0;
          throw new InputError(message, { ...vital.place, fix: error.fix ? `${error.fix} ${WITHOUT}` : WITHOUT });
        }
        warnings.push({ ...users[0]?.place, message, fix: error.fix });
      }
    }
  }

  await Promise.all(Array.from({ length: PARALLEL_REQUESTS }, work));
  return exports;
}

/** Replaces each `@localization(…)@` line with phrases from CurseForge. */
export async function localize(
  files: ReadonlyMap<string, TreeFile>,
  options: LocalizeOptions,
): Promise<{ files: Map<string, TreeFile>; warnings: Warning[] }> {
  const uses = [...files].flatMap(([path, file]) =>
    findKeywords(file.text()).map(
      (keyword): Use => ({
        ...keyword,
        path,
        place: { file: file.origin ?? path, line: file.originLine(keyword.line) },
      }),
    ),
  );
  if (uses.length === 0) return { files: new Map(files), warnings: [] };

  const skipped = reasonToSkip(options);
  const warnings = skipped
    ? [skipped]
    : uses.flatMap((use) => use.problems.map((message) => ({ ...use.place, message })));
  const exports = skipped ? undefined : await fetchExports(uses, options, warnings);
  const editFor = (use: Use): Edit =>
    exports ? withTranslation(use, exports.get(use.query) ?? []) : withoutTranslation(use);
  const edited = [...files].map(
    ([path, file]) => [path, file.edit(uses.filter((use) => use.path === path).map(editFor))] as const,
  );
  return { files: new Map(edited), warnings };
}
