import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";
import { removeScratch, scratch } from "./scratch.js";

fc.configureGlobal({ seed: 20061205, numRuns: 100 });

// Tests must not see the developer's tokens, CI settings, proxy, git configuration or cache.
const SETTING = /^(GITHUB_|GIT_|CF_|WOWI_|WAGO_|TRAVIS|ADDONSMITH_|CI$|SOURCE_DATE_EPOCH|FORCE_COLOR|NO_COLOR)/;
const PROXY = /^(https?|all|no)_proxy$/i;
for (const name of Object.keys(process.env)) if (SETTING.test(name) || PROXY.test(name)) delete process.env[name];
const home = scratch({ gitconfig: "[user]\nname = Test Author\nemail = author@example.invalid\n" });
Object.assign(process.env, {
  GIT_CONFIG_GLOBAL: join(home, "gitconfig"),
  GIT_CONFIG_NOSYSTEM: "1",
  ADDONSMITH_CACHE: join(home, "cache"),
});

afterAll(removeScratch);
