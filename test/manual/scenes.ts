// What each page's commands take for granted, added to the sample addon.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { folderContents } from "../support/addon.js";
import { projectRoot } from "../support/cli.js";
import { GAME_SOURCES } from "../support/game-sources.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { type } from "./session.js";

/** These are only parsed: a wiki, and the public sources of game data. */
export const NEEDS_A_HOST = /--publish https:|^addonsmith game-data(?!.*--api)/;

async function run(line, cwd, env) {
  const { status, output } = await type(line, cwd, env);
  expect(status, output).toBe(0);
}

async function withGameData(_, env) {
  env.ADDONSMITH_CACHE = scratch();
  await run("addonsmith game-data --api api --ui retail=ui", scratch(GAME_SOURCES), env);
}

const SCENES = {
  "docs/autodoc.md"(cwd) {
    const library = readFileSync(join(projectRoot, "fixtures/docs/LibHotkey/LibHotkey.lua"));
    writeFiles(cwd, { "LibLamp-1.0.lua": library, "Tutorial.md": "# Tutorial\n\nCount your coins.\n" });
  },

  async "docs/merging.md"(cwd, env) {
    await run('addonsmith -d --merge function -n MyAddon-1.2 -r "$OUT"', cwd, { ...env, OUT: join(cwd, ".merged") });
    cpSync(join(cwd, ".merged/MyAddon-1.2.zip"), join(cwd, "MyAddon-1.2.zip"));
    await run("addonsmith -d -r Interface/AddOns", cwd, env);
    const bundle = readdirSync(join(cwd, ".merged/Coinpurse")).find((name) => /^merged-.*\.lua$/.test(name));
    const line = folderContents(join(cwd, ".merged/Coinpurse"))
      [bundle].split("\n")
      .findIndex((text) => text.includes("GetMoney"));
    const place = `Coinpurse/${bundle}:${line + 1}`;
    writeFiles(cwd, { "report.txt": `Interface/AddOns/${place}: an error\n` });
    return { asRun: (typed) => typed.replace(/MyAddon\/merged-\w+\.lua:\d+/, place) };
  },

  "docs/prices.md"(cwd) {
    writeFiles(cwd, { "ItemSparse.csv": "ID,SellPrice\n25,7\n", "fixes.tsv": "id\tprice\n25\t8\n" });
  },

  "docs/writing.md"() {
    const game = scratch({ "_retail_/Interface/AddOns/Other/Other.toc": "" });
    return { asRun: (typed) => typed.replace("C:\\Games\\World of Warcraft", game) };
  },
};

/** Gives `asRun`, if the page has placeholders to fill in. */
export async function prepare(page, cwd, env, lines) {
  if (lines.some((line) => line.includes("--next"))) await withGameData(cwd, env);
  return SCENES[page]?.(cwd, env);
}
