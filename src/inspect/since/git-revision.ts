import { existsSync, lstatSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ensureDirSync } from "fs-extra/esm";
import { InputError } from "../../errors.js";
import { ClientError, recordsOf, run, runForText } from "../../project/programs/client.js";
import { confinedPath } from "../../tree/paths.js";

const SUBMODULE_MODE = "160000";
const LINK_MODE = "120000";

async function commitNamed(cwd: string, revision: string): Promise<string | undefined> {
  try {
    // In two steps, since a name such as `:/text` takes no suffix.
    const parse = async (name: string): Promise<string> =>
      (await runForText("git", ["rev-parse", "--verify", "--quiet", name], { cwd })).trim();
    const commit = await parse(`${await parse(revision)}^{commit}`);
    return /^\w+$/.test(commit) ? commit : undefined;
  } catch (error) {
    if (error instanceof ClientError) return undefined;
    throw error;
  }
}

/** The command that brings a revision into a shallow clone, which as a rule knows of one branch only. */
function fetchCommandFor(revision: string, remotes: readonly string[]): string {
  const name = revision.replace(/[~^].*/, "");
  const remote = remotes.find((known) => name.startsWith(`${known}/`)) ?? remotes[0] ?? "origin";
  const depth = name === revision ? "--depth=1" : "--unshallow";
  if (name.startsWith(`${remote}/`))
    return `git fetch ${depth} ${remote} ${name.slice(remote.length + 1)}:refs/remotes/${name}`;
  if (/^[0-9a-f]{40,}$/.test(name)) return `git fetch ${depth} ${remote} ${name}`;
  return `git fetch --unshallow --tags ${remote} "+refs/heads/*:refs/remotes/${remote}/*"`;
}

async function unknownRevision(cwd: string, revision: string): Promise<InputError> {
  const git = (...args: string[]): Promise<string> => runForText("git", args, { cwd });
  const remotes = recordsOf(await git("remote"), "\n");
  const [remote = "origin"] = remotes;
  if (await commitNamed(cwd, `${remote}/${revision}`))
    return new InputError(`git knows no revision "${revision}"`, { fix: `Did you mean ${remote}/${revision}?` });
  if ((await git("rev-parse", "--is-shallow-repository")).startsWith("true")) {
    return new InputError(`this is a shallow clone, which lacks the revision "${revision}"`, {
      fix: `Check out with fetch-depth: 0, or run: ${fetchCommandFor(revision, remotes)}`,
    });
  }
  return new InputError(`git knows no revision "${revision}"`, {
    fix: 'Name one branch, tag or commit, such as origin/main. If it is only on the server, run "git fetch" first.',
  });
}

/** The contents of blobs, in the order asked. Undefined for one that a partial copy of the repository lacks. */
async function readBlobs(cwd: string, hashes: readonly string[]): Promise<(Buffer | undefined)[]> {
  const output = await run("git", ["cat-file", "--batch"], { cwd, input: hashes.map((hash) => `${hash}\n`).join("") });
  let at = 0;
  return hashes.map(() => {
    const start = output.indexOf("\n", at) + 1;
    const size = Number(output.toString("latin1", at, start).split(" ")[2]);
    at = Number.isNaN(size) ? start : start + size + 1;
    return Number.isNaN(size) ? undefined : output.subarray(start, start + size);
  });
}

/** Not `git archive`, which obeys export-ignore, nor a checkout, which runs hooks and filters and needs an index. */
async function writeCommit(top: string, commit: string, folder: string): Promise<void> {
  const listing = await runForText("git", ["ls-tree", "-r", "-z", commit], { cwd: top });
  const entries = recordsOf(listing, "\0").flatMap((record) => {
    const [mode = "", , hash = ""] = record.split(/[ \t]/, 3);
    const path = confinedPath(record.slice(record.indexOf("\t") + 1));
    return path === undefined || /(^|\/)\.git(\/|$)/i.test(path) ? [] : [{ mode, hash, path }];
  });
  const blobs = entries.filter(({ mode }) => mode !== SUBMODULE_MODE);
  const contents = await readBlobs(
    top,
    blobs.map(({ hash }) => hash),
  );
  ensureDirSync(folder);
  for (const parent of new Set(blobs.map(({ path }) => dirname(path)))) ensureDirSync(join(folder, parent));

  for (const { hash, path } of entries.filter(({ mode }) => mode === SUBMODULE_MODE)) {
    const submodule = join(top, path);
    // A shallow submodule may lack the older commit. Taking it as unchanged blames the author for nothing.
    if (existsSync(join(submodule, ".git")))
      await writeCommit(submodule, (await commitNamed(submodule, hash)) ?? "HEAD", join(folder, path));
  }
  const today = (path: string): Buffer | undefined =>
    lstatSync(join(top, path), { throwIfNoEntry: false })?.isFile() ? readFileSync(join(top, path)) : undefined;
  const files = blobs.flatMap((blob, index) => {
    // Likewise taken as unchanged.
    const bytes = contents[index] ?? today(blob.path);
    return bytes ? [{ ...blob, bytes }] : [];
  });
  for (const { mode, path, bytes } of files) if (mode !== LINK_MODE) writeFileSync(join(folder, path), bytes);
  // Last, so that nothing is written through one.
  for (const { mode, path, bytes } of files) if (mode === LINK_MODE) writeLink(join(folder, path), bytes);
}

function writeLink(path: string, target: Buffer): void {
  try {
    symlinkSync(target, path);
  } catch {
    // As git does where there are no links.
    writeFileSync(path, target, { flag: "wx" });
  }
}

/** Writes the files of a revision into `folder`, and changes nothing in the repository. */
export async function exportGitRevision(top: string, revision: string, folder: string): Promise<void> {
  const commit = await commitNamed(top, revision);
  if (commit === undefined) throw await unknownRevision(top, revision);
  await writeCommit(top, commit, folder);
}
