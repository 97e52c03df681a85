import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { scratch } from "../support/scratch.js";
import { disk } from "./faulty-fs.js";

/** Every file's bytes and every folder, hidden ones included. */
export function snapshot(root) {
  const entries = readdirSync(root, { recursive: true }).map((path) => [
    path.replaceAll(sep, "/"),
    statSync(join(root, path)).isFile() ? readFileSync(join(root, path), "latin1") : null,
  ]);
  return Object.fromEntries(entries);
}

export function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Lets `work` make this many changes to the disk, and then meet a fault. False if it needs no more than that. */
export async function isStopped(work, changes, fault) {
  Object.assign(disk, { changesLeft: changes, fault });
  try {
    await work();
    return disk.changesLeft < 0;
  } catch (error) {
    if (disk.changesLeft >= 0 || (fault === "full" && !/ENOSPC|disk is full/.test(error.message))) throw error;
    return true;
  } finally {
    disk.changesLeft = Number.POSITIVE_INFINITY;
  }
}

export async function deadPid() {
  const child = spawn(process.execPath, ["--version"], { stdio: "ignore" });
  await once(child, "exit");
  return child.pid;
}
