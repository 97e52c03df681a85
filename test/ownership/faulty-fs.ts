/** When the next fault comes, counted in changes to the disk, and of what kind it is. */
export const disk = { changesLeft: Number.POSITIVE_INFINITY, fault: "kill", refuses: (_name, _args) => undefined };

const CHANGES = "writeFile rename rm rmdir mkdir link copyFile cp open chmod utimes"
  .split(" ")
  .map((name) => `${name}Sync`);

const errorWith = (code) => Object.assign(new Error(code), { code });

/**
 * For `vi.mock("node:fs")`. After a `kill` every change fails, the cleaning up too, as if the process were gone.
 * `full` fails one change. Either may come in the middle of a write, or of a folder's removal.
 */
export function faultyFs(fs) {
  const halfDone = {
    writeFileSync: (path, bytes, options) => fs.writeFileSync(path, bytes.slice(0, bytes.length >> 1), options),
    rmSync(path, options) {
      if (!options?.recursive || !fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
      const files = fs.readdirSync(path, { recursive: true }).map((name) => `${path}/${name}`);
      for (const file of files.filter((each) => fs.lstatSync(each).isFile()).slice(0, 1)) fs.rmSync(file);
    },
  };
  const faulty =
    (name) =>
    (...args) => {
      if (name === "openSync" && !/[wa]/.test(args[1] ?? "")) return fs[name](...args);
      const refusal = disk.refuses(name, args);
      if (refusal) throw errorWith(refusal);
      disk.changesLeft -= 1;
      if (disk.changesLeft === -1) halfDone[name]?.(...args);
      if (disk.changesLeft === -1 && disk.fault === "full") throw errorWith("ENOSPC");
      if (disk.changesLeft < 0 && disk.fault === "kill") throw new Error("killed");
      return fs[name](...args);
    };
  return { ...fs, ...Object.fromEntries(CHANGES.map((name) => [name, faulty(name)])), fsyncSync: () => {} };
}
