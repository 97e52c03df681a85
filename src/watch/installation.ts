import { existsSync, lstatSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, type Warning } from "../errors.js";
import { isCheckout } from "../project/project.js";
import { blaming, clearLeftoversBeside, writeFileAtomically, writeFilesAtomically } from "../tree/atomic-write.js";
import { type Account, digestOf, type Ledger, withLedger } from "../tree/ledger.js";
import { clearLeftovers, removeIfEmpty } from "../tree/leftovers.js";
import { accountDuring, findFiles, isCurrent, judge, keptPathFor, ownershipWarnings } from "../tree/ownership.js";
import { ancestorsOf, isInsideFolder, isWithin, realPath } from "../tree/paths.js";
import { makeFolder } from "../tree/permissions.js";
import { renamePatiently } from "../tree/rename.js";
import { type FileTree, topFolders } from "../tree/tree.js";

/** Marks a folder as one that `watch` may write to. The ledger says which of its files it made. */
const MARKER = ".addonsmith-watch.json";

export const IN_PLACE_ADVICE =
  'Run "addonsmith fetch" to put the libraries into the checkout, and "addonsmith check --watch" to check each save.';

export interface Changes {
  readonly written: readonly string[];
  readonly removed: readonly string[];
}

/** The folders of a development build inside the game's AddOns folder. */
export class Installation {
  /** What is on disk. */
  private installed: FileTree = new Map();

  constructor(
    private readonly addonsDir: string,
    private readonly projectRoot: string,
    private readonly force: boolean,
    private readonly warn: (warning: Warning) => void,
  ) {}

  /** Makes the folders equal to the tree, touching only the files that differ. */
  sync(tree: FileTree): Promise<Changes> {
    return withLedger(this.addonsDir, (ledger) => {
      const [before, now] = [topFolders(this.installed), topFolders(tree)];
      const unclaimed = now.filter((name) => !before.includes(name) || !this.isMarked(name));
      for (const name of unclaimed) this.requireReplaceable(name);
      for (const name of unclaimed) this.claim(name, tree);
      const changes = [...new Set([...before, ...now])].map((name) =>
        this.syncFolder(name, tree, ledger, unclaimed.includes(name)),
      );
      this.installed = tree;
      return { written: changes.flatMap(({ written }) => written), removed: changes.flatMap(({ removed }) => removed) };
    });
  }

  /** Looks at the whole folder if it is new to this run, and else only at the files that the tree has changed. */
  private syncFolder(name: string, tree: FileTree, ledger: Ledger, isNew: boolean): Changes {
    const { addonsDir, installed } = this;
    const account = ledger.accountOf(name);
    const known = isNew ? [...(account?.made.keys() ?? []), ...(account?.unsure ?? [])] : installed.keys();
    const touched = [...new Set([...known, ...tree.keys()])].filter(
      (path) => isWithin(path, name) && (isNew || tree.get(path) !== installed.get(path)),
    );
    if (touched.length === 0) return { written: [], removed: [] };
    const places = isNew ? [name] : touched.map((path) => this.obstacleAbove(path) ?? path);
    const found = new Map(places.flatMap((place) => [...findFiles(addonsDir, place, account)]));

    const wanted = new Map<string, string>();
    const differing = new Map<string, Buffer>();
    for (const path of touched) {
      const bytes = tree.get(path)?.read();
      if (bytes) wanted.set(path, digestOf(bytes));
      if (bytes && wanted.get(path) !== found.get(path)) differing.set(path, bytes);
    }
    const verdict = judge(found, { wanted, account, isComplete: !isNew || isCurrent(account, found) });
    const removed = [...verdict.made.keys()].filter((path) => !tree.has(path));
    const made = new Map([...(account?.made ?? [])].filter(([path]) => tree.has(path)));
    for (const [path, digest] of wanted) made.set(path, [digest]);
    const after: Account = { made, unsure: new Set() };

    ledger.save([name], accountDuring(verdict, after));
    for (const path of verdict.setAside) this.setAside(path);
    for (const path of removed) rmSync(join(addonsDir, path), { force: true });
    for (const path of [...touched.filter((path) => !tree.has(path)), ...removed, ...verdict.setAside]) {
      for (const ancestor of ancestorsOf(path).reverse()) removeIfEmpty(join(addonsDir, ancestor));
    }
    // The game must never meet a temporary file inside an addon.
    writeFilesAtomically(
      Array.from(differing, ([path, bytes]) => [join(addonsDir, path), bytes]),
      { via: addonsDir },
    );
    ledger.save([name], after);
    ownershipWarnings(addonsDir, verdict).forEach(this.warn);
    return { written: [...differing.keys()], removed };
  }

  /** A file or a link that stands where a folder of this path should be. */
  private obstacleAbove(path: string): string | undefined {
    return ancestorsOf(path).find(
      (ancestor) => lstatSync(join(this.addonsDir, ancestor), { throwIfNoEntry: false })?.isDirectory() === false,
    );
  }

  private isMarked(name: string): boolean {
    return this.obstacleAbove(`${name}/${MARKER}`) === undefined && existsSync(join(this.addonsDir, name, MARKER));
  }

  private isFree(name: string): boolean {
    const folder = join(this.addonsDir, name);
    const stats = lstatSync(folder, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats === undefined;
    clearLeftovers(folder, [MARKER]);
    return this.isMarked(name) || readdirSync(folder).length === 0;
  }

  private requireReplaceable(name: string): void {
    const file = join(this.addonsDir, name);
    const isFolder = lstatSync(file, { throwIfNoEntry: false })?.isDirectory();
    const holdsProject = isInsideFolder(this.projectRoot, realPath(file));
    if (isFolder && (holdsProject || isCheckout(file))) {
      throw new InputError("is a checkout, which is never replaced", {
        file,
        fix: holdsProject
          ? `The game loads it where it is, so there is nothing to install. ${IN_PLACE_ADVICE}`
          : "Move it out of the AddOns folder, or work in it.",
      });
    }
    if (this.force || this.isFree(name)) return;
    throw new InputError(holdsProject ? "is a link to the checkout" : "was not made by addonsmith watch", {
      file,
      fix: holdsProject
        ? `${IN_PLACE_ADVICE} Or pass --force to have a build take the link's place.`
        : "Move it away, or pass --force to have it set aside.",
    });
  }

  private claim(name: string, tree: FileTree): void {
    if (!this.isFree(name)) {
      this.setAside(name);
      ownershipWarnings(this.addonsDir, { setAside: [name], staying: [] }).forEach(this.warn);
    }
    if (!this.isMarked(name)) writeFileAtomically(join(this.addonsDir, name, MARKER), '{"version":1}\n');
    const paths = [...tree.keys()].filter((path) => isWithin(path, name));
    clearLeftoversBeside(paths.map((path) => join(this.addonsDir, path)));
  }

  private setAside(path: string): void {
    const [from, to] = [join(this.addonsDir, path), join(this.addonsDir, keptPathFor(this.addonsDir, path))];
    blaming(from, () => {
      makeFolder(dirname(to));
      renamePatiently(from, to);
    });
  }
}
