import { dirname } from "node:path";
import { InputError } from "../errors.js";
import { recordsOf, runForText } from "../project/programs/client.js";
import { findRepository } from "../project/vcs/open.js";
import { treePathOf } from "../tree/paths.js";

/**
 * The address below which a host shows the repository's files. `HEAD` stands for the default branch: with a commit in
 * the links, every commit would make the pages stale.
 */
function filesAddressOf(remote: string): string | undefined {
  const [, host, path] =
    /^(?:(?:https?|ssh|git):\/\/)?(?:[^/]*@)?(github\.com|gitlab\.com)(?::\d+\/|[:/])([\w./-]+?)(?:\.git)?\/?$/i.exec(
      remote,
    ) ?? [];
  return host && `https://${host.toLowerCase()}/${path}${/gitlab/i.test(host) ? "/-" : ""}/blob/HEAD`;
}

type Linker = (file: string) => string | undefined;

function linkerUnder(address: string, top: string): (file: string) => string {
  const encoded = (file: string): string => treePathOf(file, top).split("/").map(encodeURIComponent).join("/");
  return (file) => `${address.replace(/\/$/, "")}/${encoded(file)}`;
}

async function gitLinker(top: string): Promise<Linker | undefined> {
  try {
    const git = (...args: string[]): Promise<string> => runForText("git", args, { cwd: top });
    const [remoteList, fileList] = await Promise.all([git("remote", "--verbose"), git("ls-files", "-z")]);
    const remotes = [...remoteList.matchAll(/^(.+)\t(.+) \(fetch\)/gm)];
    const address = filesAddressOf((remotes.find(([, name]) => name === "origin") ?? remotes[0])?.[2] ?? "");
    if (address === undefined) return undefined;
    const [tracked, link] = [new Set(recordsOf(fileList, "\0")), linkerUnder(address, top)];
    return (file) => (tracked.has(treePathOf(file, top)) ? link(file) : undefined);
  } catch (error) {
    // The pages are complete without links, so a missing git or a broken repository stops nothing.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * Where each file is on the web, if that is known. `given` is the address of the repository's top or, outside a
 * repository, of the working folder; it takes the place of the git remote.
 */
export async function sourceUrlsOf(files: readonly string[], given: string | undefined): Promise<Map<string, string>> {
  const linkers = new Map<string, Linker | undefined>();
  const urls = new Map<string, string>();
  for (const file of files) {
    const { top = process.cwd(), kind } = findRepository(dirname(file)) ?? {};
    if (!linkers.has(top)) {
      linkers.set(
        top,
        given !== undefined ? linkerUnder(given, top) : kind === "git" ? await gitLinker(top) : undefined,
      );
    }
    const url = linkers.get(top)?.(file);
    if (url !== undefined) urls.set(file, url);
  }
  return urls;
}
