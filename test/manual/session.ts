import { spawn } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { bin, projectRoot } from "../support/cli.js";
import { FIRST_COMMIT_TIME, git } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { IDS } from "../support/sites.js";

export const textOf = (page) => readFileSync(join(projectRoot, page), "utf8");

/** A page's fenced blocks. The commands of a `console` block follow a `$`; an `sh` block holds nothing else. */
export function blocksIn(page) {
  return Array.from(textOf(page).matchAll(/^```(.*)\n([\s\S]*?)^```$/gm), ([whole, info, body]) => {
    const lines = body.replaceAll("\\\n", " ");
    const commands = lines.match(info === "console" ? /(?<=^\$ ).*/gm : /^[^#\s].*/gm) ?? [];
    return { whole, info, body, commands: /^(console|sh)$/.test(info) ? commands : [] };
  });
}

/** The variables of a shell in which `addonsmith` is installed. */
export function installed() {
  const folder = scratch();
  symlinkSync(bin, join(folder, "addonsmith"));
  return { PATH: folder + delimiter + process.env.PATH };
}

/** Makes the folder a clone of the repository that the stand-in for GitHub knows. */
export function asClone(folder) {
  git(folder, "init", "--quiet", "--initial-branch=main");
  git(folder, "remote", "add", "origin", `https://github.com/${IDS.github}.git`);
  return folder;
}

/** Runs a line in a shell, with stdout and stderr in their true order. It is ended, as by Ctrl+C, once it prints `until`. */
export function type(line, cwd, variables, until?) {
  const date = `${FIRST_COMMIT_TIME} +0000`;
  const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date, ...variables };
  const script = `exec 2>&1; ${until ? "exec " : ""}${line}`;
  const shell = spawn("sh", ["-c", script], { cwd, env, stdio: ["ignore", "pipe", "ignore"] });
  let output = "";
  shell.stdout.on("data", (text) => {
    output += text;
    if (until?.test(output)) shell.kill();
  });
  return new Promise((resolve) =>
    shell.on("close", (status) => resolve({ output, status: shell.killed ? 0 : status })),
  );
}

/** These vary: a zip's size with the zlib in Node.js, the trial's share with its client, and the order of uploads. */
const withoutMeasures = (text) => text.replace(/[\d.]+ k?B\b|\d+% of the run|(?<=^Uploading to ).*/gm, "");

/**
 * Writes each block marked `file=NAME`, and runs the commands of each `console` block, whose other lines must be their
 * output. Gives the exit statuses of addonsmith.
 */
export async function follow(page, cwd, variables) {
  const statuses = [];
  const env = { ...installed(), ...variables };
  let actual = textOf(page);
  for (const { whole, info, body, commands } of blocksIn(page)) {
    const name = /file=(\S+)/.exec(info)?.[1];
    if (name) writeFiles(cwd, { [name]: body });
    if (info !== "console") continue;
    let session = "";
    for (const line of commands) {
      const { output, status } = await type(line, cwd, env);
      if (line.startsWith("addonsmith")) statuses.push(status);
      else expect(status, output).toBe(0);
      session += `$ ${line}\n${output}`;
    }
    if (withoutMeasures(session) !== withoutMeasures(body))
      actual = actual.replace(whole, () => `\`\`\`console\n${session}\`\`\``);
  }
  await expect(actual).toMatchFileSnapshot(join(projectRoot, page));
  return statuses;
}
