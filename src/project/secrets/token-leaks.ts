import { InputError } from "../../errors.js";
import type { TreeFile } from "../../tree/tree.js";
import { type Environment, SITE_NAMES, TOKEN_VARIABLES } from "./environment.js";

/** No site's token is shorter, and a stand-in such as "none" would be found everywhere. */
const SHORTEST_TOKEN = 16;

/** Throws if a file that is about to be made public holds one of the tokens in use. */
export function refuseTokenLeaks(
  files: Iterable<readonly [path: string, file: TreeFile]>,
  { tokens }: Environment,
): void {
  const needles = SITE_NAMES.flatMap((site) => {
    const token = tokens[site] ?? "";
    if (token.length < SHORTEST_TOKEN) return [];
    // Windows PowerShell saves its scripts as UTF-16.
    return [Buffer.from(token), Buffer.from(token, "utf16le")].map((bytes) => ({ site, bytes }));
  });
  if (needles.length === 0) return;
  for (const [path, file] of files) {
    const contents = file.read();
    const found = needles.find(({ bytes }) => contents.includes(bytes));
    if (!found) continue;
    throw new InputError(`holds the token in ${TOKEN_VARIABLES[found.site][0]}, and would be published`, {
      file: file.origin ?? path,
      fix: "Take the token out, or leave the file out of the release. If it was ever committed, revoke it.",
    });
  }
}
