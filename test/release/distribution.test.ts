import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { OFFLINE, projectCopy, runAction } from "../support/action.js";
import { folderContents, sampleAddon } from "../support/addon.js";
import { projectRoot } from "../support/cli.js";
import { needsPosix } from "../support/platform.js";
import { commit, fileUrl, git } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { locate, taggedAddon } from "./support.js";

const TAG = `v${manifest.version}`;
const TARBALL = `addonsmith-${manifest.version}.tgz`;
const SLOW = 300_000;

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env: { ...process.env, ...OFFLINE } });
  return { status, log: `${stdout}${stderr}` };
}

function projectRepository(changelog = `## ${manifest.version}\n`) {
  const folder = projectCopy();
  git(folder, "init", "--quiet", "--initial-branch=main");
  commit(folder, { "CHANGELOG.md": changelog });
  return folder;
}

function install(source) {
  const project = scratch({ "package.json": '{ "type": "module" }' });
  const { status, log } = run(project, "npm", "install", "--no-audit", source);
  expect(status, log).toBe(0);
  return project;
}

function expectToPackage(project) {
  const program = join(project, "node_modules/.bin/addonsmith");
  const { log } = run(sampleAddon(), program, "-d", "--project-version", "1");
  expect(log).toMatch(/^\.release\/Coinpurse-1\.zip /m);
}

describe(...needsPosix("a release"), () => {
  let repository: string;
  let main: string;
  let released: ReturnType<typeof run>;
  let installed: string;

  beforeAll(() => {
    repository = projectRepository();
    main = git(repository, "rev-parse", "HEAD");
    writeFiles(repository, { "docs/uncommitted.md": "" });
    released = run(repository, "npm", "run", "release");
    if (released.log.includes("ENOTCACHED")) return;
    expect(released.status, released.log).toBe(0);
    installed = install(join(repository, TARBALL));
  }, SLOW);

  beforeEach(({ skip }) => skip(!installed, "npm's cache lacks the dependencies: run npm ci"));

  it("leaves main as it was, and tags a commit that adds only dist/", () => {
    expect(git(repository, "rev-parse", "main", `${TAG}^`)).toBe(`${main}\n${main}`);
    expect(git(repository, "status", "--porcelain")).toBe("?? docs/uncommitted.md");
    expect(git(repository, "diff-tree", "--name-status", "main", TAG)).toBe("A\tdist");
  });

  it("has a tarball of at most 1.5 MB, of committed files, that brings no other package", () => {
    expect(statSync(join(repository, TARBALL)).size).toBeLessThanOrEqual(1.5e6);
    expect(readdirSync(join(installed, "node_modules")).filter((name) => name[0] !== ".")).toEqual(["addonsmith"]);
    expect(existsSync(join(installed, "node_modules/addonsmith/docs/uncommitted.md"))).toBe(false);
    expectToPackage(installed);
  });

  it("has an API that a strict program compiles against, and runs", () => {
    const compilerOptions = {
      strict: true,
      module: "NodeNext",
      types: ["node"],
      typeRoots: [join(projectRoot, "node_modules/@types")],
    };
    writeFiles(installed, {
      "tsconfig.json": JSON.stringify({ compilerOptions, files: ["use.ts"] }),
      "use.ts": `import { type CheckResult, checkAddon } from "addonsmith";
        const { findings }: CheckResult = await checkAddon("A");
        // @ts-expect-error The types are not all any.
        void findings.nonsense;
        console.log(findings.map(({ code }) => code).join());`,
      "A/A.toc": "## Interface: 120105\n## Version: 1\na.lua",
      "A/a.lua": "if then",
    });
    expect(run(installed, join(projectRoot, "node_modules/.bin/tsc"))).toEqual({ status: 0, log: "" });
    expect(run(installed, process.execPath, "use.js")).toEqual({ status: 0, log: "lua-syntax\n" });
  });

  it("has a tag with the tarball's build, from which the action runs without npm", async () => {
    const [actionPath, tools] = [scratch(), scratch()];
    // A runner downloads an archive of the tag.
    git(repository, "archive", "--output", join(tools, "tag.tar"), TAG);
    run(actionPath, "tar", "-xf", join(tools, "tag.tar"));
    const packed = folderContents(join(installed, "node_modules/addonsmith/dist"));
    expect(folderContents(join(actionPath, "dist"))).toEqual(packed);

    for (const name of ["bash", "node", "git"]) symlinkSync(locate(name), join(tools, name));
    const options = { inputs: { args: "-d" }, variables: { PATH: tools } };
    const { status, log, outputs } = await runAction(actionPath, taggedAddon(), options);
    expect([status, outputs.project_version], log).toEqual([0, "v1.0"]);
  });

  it("also installs from the git URL of main", { timeout: SLOW }, () => {
    expectToPackage(install(`git+${fileUrl(repository)}`));
  });

  it("is refused a second time, with uncommitted changes, or without a changelog entry", () => {
    const refusal = (folder) => {
      const { status, log } = run(folder, "npm", "run", "--silent", "release");
      return `${status} ${log}`;
    };
    expect(refusal(repository)).toContain(`1 ${TAG} exists.`);
    const other = projectRepository("## Unreleased\n");
    expect(refusal(other)).toContain("1 CHANGELOG.md has no heading");
    rmSync(join(other, "LICENSE"));
    expect(refusal(other)).toBe("1 Commit your changes first.\n");
    expect(git(other, "tag")).toBe("");
  });
});
