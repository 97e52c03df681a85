import { join } from "node:path";
import { InputError } from "../../errors.js";
import { runForText } from "../programs/client.js";
import { openHg } from "../vcs/hg.js";
import { bestTag } from "../vcs/tags.js";
import { inWorkFolder, type Snapshot, storeSnapshot } from "./cache.js";
import { abbreviates, contact, NO_TAGS, type Request } from "./request.js";

export function fetchHg(request: Request): Promise<Snapshot> {
  const { source, cached } = request;
  const name = source.selector === "latest" ? undefined : source.selector?.name;
  return inWorkFolder(async (work) => {
    // A bookmark can move while the tip stays.
    const identify = (rev: string): Promise<string> =>
      contact(request, ["identify", "--id", `--rev=${rev}`, "--", source.url], work);
    const state = (await Promise.all((name === undefined ? ["tip"] : ["tip", name]).map(identify))).join("");
    if (cached?.state === state) return cached;

    request.report("fetching");
    const folder = join(work, "checkout");
    const update = name === undefined ? [] : [`--updaterev=${name}`];
    await contact(request, ["clone", "--quiet", ...update, "--", source.url, folder], work, folder);
    if (source.selector === "latest") {
      const tags = await runForText("hg", ["log", "--rev=.", "--template={latesttag}"], { cwd: folder });
      if (tags === "null") request.warn(NO_TAGS);
      else await contact(request, ["update", "--quiet", `--rev=${bestTag(tags.split(":"), {})}`], folder);
    }
    const checkout = await openHg(folder, folder, {}, name);
    if (!checkout) throw new InputError("it has no commits");
    const { tag, commit } = await checkout.version();
    const pinned = name !== undefined && (tag === name || abbreviates(name, commit.hash));
    return storeSnapshot(source, folder, checkout, { state, pinned });
  });
}
