import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

function home(files = {}) {
  const [cwd, cache] = [join(scratch({ "A/A.toc": toc() }), "A"), scratch(files)];
  const check = async (env = {}) =>
    (await addonsmith(["check"], { cwd, env: { ADDONSMITH_CACHE: "", XDG_CACHE_HOME: cache, ...env } })).status;
  return { check, cache, file: join(cache, "addonsmith/code-v1/check") };
}

describe.skipIf(process.platform !== "linux")("the compiled code (needs Linux's cache folder)", () => {
  it("is kept, used again, and replaced when it is damaged", async () => {
    const { check, file } = home();
    await check();
    const { ino } = statSync(file);
    expect([await check(), statSync(file).ino]).toEqual([0, ino]);
    writeFileSync(file, readFileSync(file).fill(255, 5000, 9000));
    expect(await check()).toBe(0);
    expect(statSync(file).ino).not.toBe(ino);
  });

  it("is not kept in a folder that may be shared", async () => {
    const { check, cache, file } = home();
    await check({ CI: "true" });
    await check({ ADDONSMITH_CACHE: join(cache, "addonsmith") });
    expect(existsSync(file)).toBe(false);
  });

  it("is not needed", async () => {
    expect(await home({ addonsmith: "a file is in the way" }).check()).toBe(0);
  });
});
