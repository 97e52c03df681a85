import { chmodSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { runForText, runForTextSync } from "../../src/project/programs/client.js";
import { parseRemote } from "../../src/project/vcs/remote.js";
import { needsPosix } from "../support/platform.js";
import { scratch } from "../support/scratch.js";
import { TOKENS } from "../support/sites.js";

afterEach(() => vi.unstubAllEnvs());

/** A folder with a program that leaves a file named `ran` beside itself. */
function cloneWith(program) {
  const cwd = scratch({ [program]: "#!/bin/sh\n: > ran\n" });
  chmodSync(join(cwd, program), 0o755);
  return cwd;
}

describe(...needsPosix("a program in the working folder"), () => {
  it.each([".", ""])("is not taken for the client when PATH starts with %j", async (folder) => {
    const cwd = cloneWith("git");
    vi.stubEnv("PATH", folder + delimiter + process.env.PATH);
    expect(await runForText("git", ["--version"], { cwd })).toMatch(/^git version/);
    expect(runForTextSync("git", ["--version"], cwd)).toMatch(/^git version/);
    expect(existsSync(join(cwd, "ran"))).toBe(false);
  });

  it("does not stand in for a client that is missing", async () => {
    vi.stubEnv("PATH", ".");
    await expect(runForText("hg", [], { cwd: cloneWith("hg") })).rejects.toThrow("hg is not installed");
  });

  it("is not found by the client either", async () => {
    const cwd = cloneWith("git-helper");
    vi.stubEnv("PATH", `.${delimiter}${process.env.PATH}`);
    await expect(runForText("git", ["helper"], { cwd })).rejects.toThrow("not a git command");
  });
});

it("gives a client no token, and leaves it the user's own credentials", async () => {
  const secrets = { ...TOKENS, CF_API_TOKEN: "a-secret", GITHUB_API_TOKEN: "b-secret" };
  for (const [name, value] of Object.entries({ ...secrets, MEDIAWIKI_PASSWORD: "c-secret", GH_TOKEN: "mine" })) {
    vi.stubEnv(name, value);
  }
  const args = ["-c", "alias.env=!env", "env"];
  for (const seen of [await runForText("git", args, { cwd: scratch() }), runForTextSync("git", args, scratch())]) {
    expect(seen.match(/^.*-secret$/gm)).toBeNull();
    expect(seen.match(/^GH_TOKEN=.*/m)?.[0]).toBe("GH_TOKEN=mine");
  }
});

describe("a remote", () => {
  it.each([
    "https://github.com/o/A.b",
    "https://me@github.com/o/A.b.git",
    "https://me:p@ss@www.GitHub.com/o/A.b/",
    "git://github.com/o/A.b.git",
    "git@github.com:o/A.b.git",
    "org-1@github.com:/o/A.b",
    "github.com:o/A.b",
    "ssh://git@github.com/o/A.b.git",
    "ssh://git@ssh.github.com:443/o/A.b.git",
  ])("at %s is on GitHub", (url) => {
    expect(parseRemote(url)).toEqual({ host: "github.com", repository: "o/A.b" });
  });

  it.each([
    ["https://github.com.example.invalid/o/A", "github.com.example.invalid"],
    ["https://github.com@git.example.invalid:8443/o/A", "git.example.invalid"],
    ["git@work:o/A", "work"],
    ["https://example.invalid/github.com/o/A", undefined],
    ["file:///o/A", undefined],
    ["C:/o/A", undefined],
    ["../o/A", undefined],
  ])("at %s has the host %s", (url, host) => {
    expect(parseRemote(url)?.host).toBe(host);
  });
});
