import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { OFFLINE } from "../support/action.js";
import { toc } from "../support/addon.js";
import { projectRoot } from "../support/cli.js";
import { needsPosix } from "../support/platform.js";
import { commit, git } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { IDS, startSites } from "../support/sites.js";
import { asClone, blocksIn, type } from "./session.js";

// test/release/distribution.test.ts runs `npm ci`, `npm pack` and the install from git, which take minutes.

const linesOf = (page, start) =>
  blocksIn(page).flatMap(({ commands }) => commands.filter((line) => line.includes(start)));

describe(...needsPosix("as the manual has it"), () => {
  const [clone, prefix] = [scratch(), scratch()];
  const TARBALL = `addonsmith-${manifest.version}.tgz`;
  const npm = { ...OFFLINE, npm_config_audit: "false", npm_config_prefix: prefix };

  beforeAll(() => {
    for (const name of ["package.json", "bin", "dist", "fixtures/Coinpurse"])
      cpSync(join(projectRoot, name), join(clone, "package", name), { recursive: true });
    execFileSync("tar", ["-czf", TARBALL, "package"], { cwd: clone });
  });

  it("the README's clone packages the sample addon", async () => {
    const [line] = linesOf("README.md", "node bin/");
    const cwd = join(clone, "package");
    expect(await type(line.replace("npm ci && ", ""), cwd, {})).toMatchObject({ status: 0 });
    const names = readdirSync(join(cwd, "fixtures/Coinpurse/.release"));
    expect(names).toEqual(expect.arrayContaining(["Coinpurse-1.0.0-nolib.zip", "Coinpurse-1.0.0.zip"]));
  });

  it("a project's copy gets every flag through npx, so that -d uploads nothing", async () => {
    const [sites, cwd] = [await startSites(), asClone(scratch())];
    commit(cwd, { "A.toc": toc(`## X-Curse-Project-ID: ${IDS.curseforge}`), "package.json": "{}" });
    git(cwd, "tag", "v1");
    cpSync(join(clone, TARBALL), join(cwd, TARBALL));
    for (const line of [...linesOf("docs/starting.md", "--save-dev ./"), ...linesOf("docs/starting.md", "npx ")]) {
      const { status, output } = await type(line, cwd, { ...npm, ...sites.env });
      expect(status, output).toBe(0);
    }
    expect([existsSync(join(cwd, ".release/A-v1.zip")), sites.curseforge.uploads]).toEqual([true, []]);
  });

  it("the first install gives the command", async () => {
    const [line] = linesOf("docs/starting.md", "npm install");
    expect(linesOf("README.md", "npm install")).toEqual([expect.stringContaining(line)]);
    const PATH = join(prefix, "bin") + delimiter + process.env.PATH;
    const { output } = await type(`${line} && addonsmith --version`, clone, { ...npm, PATH });
    expect(output.trimEnd().split("\n").at(-1)).toBe(manifest.version);
  });
});
