import { join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { parseDotenv } from "../../src/project/secrets/dotenv.js";
import { loadEnvironment } from "../../src/project/secrets/environment.js";
import { scratch } from "../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

function load(dotenv, variables = {}) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  return loadEnvironment(scratch({ ".env": dotenv }));
}

describe("tokens", () => {
  it("come from .env before the environment, and from the first name that is not empty", async () => {
    const variables = { CF_API_KEY: "", CF_API_TOKEN: "cf\n", WAGO_API_TOKEN: "outer", WOWI_API_TOKEN: "unset" };
    const { tokens, http } = await load("WAGO_API_TOKEN=wago\nWOWI_API_TOKEN=\nGITHUB_API_TOKEN=gh\n", variables);
    expect(tokens).toEqual({ curseforge: "cf", wago: "wago", github: "gh" });
    expect(http.secrets).toEqual(["cf", "wago", "gh"]);
  });

  it.each([
    "CF_API_KEY=a-b",
    "# note\r\nexport CF_API_KEY='a-b' # mine\r\n",
    '\uFEFFCF_API_KEY = "a-b";\r',
    "CF_API_KEY=old\rif true; then\n  CF_API_KEY=a-b\nfi",
    Buffer.from("\uFEFFCF_API_KEY=a-b\r\n", "utf16le"),
    Buffer.from("# cl\xe9\nCF_API_KEY=a-b", "latin1"),
  ])("are read from a .env saved as %j", async (dotenv) => {
    expect(await load(dotenv)).toMatchObject({ tokens: { curseforge: "a-b" }, warnings: [] });
  });

  it.each(["$(touch ran)", '"`touch ran`"', "$GITHUB_OAUTH", "a; touch ran", '"open'])(
    "are not run: %s",
    async (value) => {
      vi.stubEnv("CF_API_KEY", "outer");
      const root = scratch({ ".env": `OTHER=$(date)\nCF_API_KEY=${value}\n` });
      const { tokens, warnings } = await loadEnvironment(root);
      expect(tokens.curseforge).toBe("outer");
      expect(warnings).toMatchObject([{ file: join(root, ".env"), line: 2 }]);
    },
  );

  it("are refused, without being shown, if a word processor has been at them", async () => {
    await expect(load("\nCF_API_KEY=“abc”")).rejects.toMatchObject({
      message: "CF_API_KEY holds a character that no token has, such as a curly quote or a line break",
      line: 2,
    });
  });

  it("are not looked for in a folder called .env", async () => {
    vi.stubEnv("CF_API_KEY", "outer");
    expect((await loadEnvironment(scratch({ ".env/pyvenv.cfg": "" }))).tokens.curseforge).toBe("outer");
  });

  it("survive any text around them", () => {
    const value = fc.string().filter((text) => !text.includes("'"));
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), value, (before, token) => {
        expect(parseDotenv(`${before}\nA='${token}'`).get("A").value).toBe(token);
      }),
    );
  });
});

describe("base URLs", () => {
  const moved = "ADDONSMITH_WAGO_URL=http://127.0.0.1:8/wago/\n";

  it("can be set in .env beside the token", async () => {
    expect((await load(`${moved}WAGO_API_TOKEN=inner`, { WAGO_API_TOKEN: "outer" })).urls).toMatchObject({
      wago: "http://127.0.0.1:8/wago",
      github: "https://api.github.com",
    });
  });

  it("cannot be set in .env for a token from the environment", async () => {
    await expect(load(moved, { WAGO_API_TOKEN: "outer" })).rejects.toMatchObject({
      message: expect.stringContaining("would send WAGO_API_TOKEN"),
      line: 1,
    });
  });

  it.each(["127.0.0.1", "file:///tmp", "http://me:pw@127.0.0.1"])("must not be %s", async (url) => {
    await expect(load("", { ADDONSMITH_GITHUB_URL: url })).rejects.toThrow(/^ADDONSMITH_GITHUB_URL is not a base URL$/);
  });
});

it("reads the time limit in seconds", async () => {
  expect((await load("ADDONSMITH_HTTP_TIMEOUT=1.5")).http.timeoutMs).toBe(1500);
  await expect(load("ADDONSMITH_HTTP_TIMEOUT=soon")).rejects.toThrow("not a number of seconds");
});
