import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { recordsOf, runForText } from "../programs/client.js";
import { openGit } from "../vcs/git.js";
import { inWorkFolder, type Snapshot, storeSnapshot } from "./cache.js";
import { abbreviates, contact, NO_TAGS, type Request } from "./request.js";
import type { Source } from "./source.js";

export function fetchGit(request: Request): Promise<Snapshot> {
  const { source, cached } = request;
  const named = source.selector === "latest" ? undefined : source.selector;
  return inWorkFolder(async (work) => {
    const wanted = ["HEAD", "refs/tags/*", ...(named ? ["refs/heads/*"] : [])];
    const listing = await contact(request, ["ls-remote", "--", source.url, ...wanted], work);
    const state = createHash("sha256").update(listing).digest("hex");
    if (cached?.state === state) return cached;

    const refs = new Set(recordsOf(listing, "\n").map((line) => line.split("\t")[1]));
    const isBranch = named !== undefined && refs.has(`refs/heads/${named.name}`);
    const isTag = named !== undefined && refs.has(`refs/tags/${named.name}`);
    if (named && named.kind !== "commit" && !isBranch && !isTag) {
      throw new InputError(`it has no tag or branch "${named.name}"`, {
        fix: "Check the name. A hash goes under `commit`.",
      });
    }

    request.report("fetching");
    const folder = join(work, "checkout");
    await clone(request, work, folder);
    const checkout = await openGit(folder, folder, {}, named?.name);
    if (!checkout) throw new InputError("its default branch has no commits", { fix: "Name a `branch` or `tag`." });
    const { commit } = await checkout.version();
    const pinned = named !== undefined && !isBranch && (isTag || abbreviates(named.name, commit.hash));
    return storeSnapshot(source, folder, checkout, { state, pinned });
  });
}

/** The depth shows in the keywords' values, so it is release.sh's. */
function depthArguments(selector: Source["selector"]): string[] {
  if (selector === undefined) return ["--depth=1"];
  if (selector === "latest") return ["--depth=50"];
  return selector.kind === "commit" ? [] : ["--depth=1", `--branch=${selector.name}`];
}

async function clone(request: Request, work: string, folder: string): Promise<void> {
  const { url, selector } = request.source;
  const git = (...args: string[]): Promise<string> => runForText("git", args, { cwd: folder });
  await contact(request, ["clone", "--quiet", ...depthArguments(selector), "--", url, folder], work, folder);
  if (selector === "latest") {
    const tag = (
      await git("for-each-ref", "--sort=-creatordate", "--count=1", "--format=%(refname)", "refs/tags")
    ).trim();
    if (tag === "") request.warn(NO_TAGS);
    else await git("checkout", "--quiet", tag, "--");
  } else if (selector?.kind === "commit") {
    await git("checkout", "--quiet", selector.name, "--");
  }
  if (!request.source.withoutSubmodules && existsSync(join(folder, ".gitmodules"))) {
    await contact(request, ["submodule", "--quiet", "update", "--init", "--recursive"], folder);
  }
}
