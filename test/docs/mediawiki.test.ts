import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { publishToWiki, wikiAccount } from "../../src/docs/mediawiki.js";
import { addonsmith } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { markupSoup } from "./markup-soup.js";
import { startWiki, unavailable, visibleText } from "./mediawiki-server.js";
import { fixture, lines, read } from "./reading.js";

describe("the account", () => {
  const env = { MEDIAWIKI_USER: "A@b", MEDIAWIKI_PASSWORD: "secret" };

  it.each(["http://wiki.invalid/api.php", "https://a:b@wiki.invalid/api.php", "api.php"])("refuses %s", (url) => {
    expect(() => wikiAccount(url, env)).toThrow("takes an https address");
  });

  it("must be in the environment", () => {
    expect(() => wikiAccount("https://wiki.invalid/api.php", {})).toThrow("MEDIAWIKI_PASSWORD");
  });
});

describe.skipIf(unavailable)(`a real MediaWiki${unavailable ? ` (skipped: ${unavailable})` : ""}`, () => {
  let wiki: Awaited<ReturnType<typeof startWiki>>;
  beforeAll(async () => {
    wiki = await startWiki(scratch());
  }, 180_000);
  afterAll(() => wiki?.stop());

  const publish = (paths, env = {}, url = wiki.url) =>
    addonsmith(["docs", ...paths, "--publish", url], { env: { ...wiki.env, ...env } });
  const edits = async () =>
    (await wiki.api({ action: "query", list: "allrevisions", arvlimit: "max" })).query.allrevisions.flatMap(
      ({ revisions }) => revisions,
    ).length;

  it("gets the pages, with links that lead to pages and headings", async () => {
    const { stdout } = await publish([fixture("Fleet"), fixture("Fleet/Tutorial.md")]);
    expect(stdout).toContain("3 pages created, 0 updated, 0 unchanged");
    const [index, guide, api] = await Promise.all(
      ["", "/Tutorial", "/Ship.lua"].map((name) => wiki.render({ page: `API_Docs/Fleet${name}` })),
    );
    expect(index + guide + api).not.toContain("redlink");
    const anchors = [...guide.matchAll(/Ship\.lua#([^"]*)"/g)].map(([, anchor]) => visibleText(anchor));
    const ids = [...api.matchAll(/ id="([^"]*)"/g)].map(([, id]) => visibleText(id));
    expect(anchors).toHaveLength(6);
    expect(ids).toEqual(expect.arrayContaining(anchors));
    expect(guide).toMatch(/<th>.*Call on.*<td>.*The class/s);
  });

  it("is edited only where a page changed", async () => {
    const source = (note) => lines(`-- Notes: ${note} e\u0301 ~~~~`, "function A:One() end");
    const folder = scratch({ "My lamp.lua": source("Old"), "B.lua": source("Same") });
    const run = async () => (await publish([folder, "--name", "Lights"])).stdout;
    await run();
    const before = await edits();
    // A bot that may not edit shows that no edit is even tried.
    expect(await publish([folder, "--name", "Lights"], { MEDIAWIKI_USER: "Admin@reader" })).toMatchObject({
      status: 0,
      stdout: "0 pages created, 0 updated, 3 unchanged\n",
    });
    writeFiles(folder, { "My lamp.lua": source("New") });
    expect(await run()).toBe(lines("updated API_Docs/Lights/My_lamp.lua", "0 pages created, 1 updated, 2 unchanged"));
    expect(await edits()).toBe(before + 1);
  });

  it("keeps a page that someone has edited, until --force", async () => {
    const folder = scratch({ "Wick.lua": lines("-- Notes: Old", "function A:One() end") });
    const run = (...flags) => publish([folder, "--name", "Candle", ...flags]);
    await run();
    const title = "API_Docs/Candle/Wick.lua";
    wiki.configure("$wgGroupPermissions['*']['edit'] = true;");
    await wiki.api({ action: "edit", title, appendtext: "\nMine", token: "+\\" });
    wiki.configure("$wgGroupPermissions['*']['edit'] = false;");
    expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining(`${title}: error: was edited`) });
    expect(await wiki.render({ page: title })).toContain("Mine");
    expect((await run("--force")).stdout).toContain("1 updated");
  });

  it.each([
    ["a wrong password", { MEDIAWIKI_PASSWORD: "vutsrqponmlkjihgfedcba9876543210" }, /refused the login.*Name@Bot/s],
    ["a bot that may not edit", { MEDIAWIKI_USER: "Admin@reader" }, /refused API_Docs\/Ticker.*grant the bot/s],
  ])("refuses %s", async (_, env, message) => {
    const { status, stderr } = await publish([fixture("Ticker")], env);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toContain({ ...wiki.env, ...env }.MEDIAWIKI_PASSWORD);
  });

  it("is not reached through another of its addresses", async () => {
    const { status, stderr } = await publish([fixture("Ticker")], {}, wiki.url.replace("api.php", "load.php"));
    expect([status, stderr]).toEqual([1, expect.stringContaining("api.php")]);
  });

  it("shows examples literally", async () => {
    const examples = [
      "t = {{1}, {{{2}}}} s = [[a]] .. '' .. '''' -- ~~~~ __TOC__",
      'x = a % 2 ; y = "<b>&amp;</nowiki></pre> ? <!-- ISBN 0123456789"',
      ...fc.sample(markupSoup, 200).map((text) => `x${text.replaceAll("\n", " ")}x`),
    ];
    const source = examples.map((text, index) => `-- Example: ${text}\nfunction A:Run${1000 + index}() end`);
    const html = await wiki.render({ text: read(lines(...source)).as("wiki") });
    expect(html).not.toMatch(/&#160;|\u00a0/);
    expect([...html.matchAll(/<pre>(.*?)\n<\/pre>/gs)].map(([, code]) => visibleText(code))).toEqual(examples);
  });

  it("shows the text of Markdown comments as text", async () => {
    const texts = fc.sample(markupSoup, 200).map((text) => `${text.replace(/\s+/g, " ").trim()}x`);
    const escaped = (text) => text.replace(/[!-/:-@[-`{-~]/g, "\\$&");
    const source = texts.map((text, index) => `--- ${escaped(text)}\nfunction A:Run${1000 + index}() end`);
    const html = await wiki.render({ text: read(lines(...source)).as("wiki") });
    const paragraphs = [...html.matchAll(/<\/h4>\s*<p>(.*?)\n<\/p>/gs)].map(([, text]) => text);
    expect(paragraphs.map(visibleText)).toEqual(texts);
    expect(paragraphs.join()).not.toMatch(/<(?!\/a>|a rel="nofollow" class="external)/);
  });

  it.each([
    ["lagging", "the wiki is busy; waiting 5 s"],
    ["read-only", "the wiki is read-only for now; waiting 1 s"],
  ])("is waited for while it is %s", async (state, message) => {
    const recover = wiki.become(state);
    const events = [];
    await publishToWiki(new Map([[state, "Text"]]), wikiAccount(wiki.url, wiki.env), {
      onPage: (_, outcome) => events.push(outcome),
      onRetry(text) {
        events.push(text);
        recover();
      },
      throttleMs: 10,
    }).finally(recover);
    expect(events).toEqual([message, "created"]);
  });

  it("is given up on, with its reason, if it stays read-only", async () => {
    const recover = wiki.become("read-only");
    const options = { onPage() {}, throttleMs: 1 };
    const run = publishToWiki(new Map([["Later", "Text"]]), wikiAccount(wiki.url, wiki.env), options).finally(recover);
    await expect(run).rejects.toMatchObject({
      message: expect.stringMatching(/Maintenance.*readonly/),
      fix: expect.stringContaining("again later"),
    });
  });

  it("is given time when it limits the rate of edits", async () => {
    wiki.configure(`$wgMainCacheType = CACHE_DB;
$wgRateLimits['edit'] = ['&can-bypass' => false, 'user' => [1, 4]];`);
    const [outcomes, pauses] = [[], []];
    await publishToWiki(new Map(["A", "B", "C"].map((title) => [title, "Text"])), wikiAccount(wiki.url, wiki.env), {
      onPage: (_, outcome) => outcomes.push(outcome),
      onRetry: (message) => pauses.push(message),
      throttleMs: 2000,
    });
    expect(outcomes).toEqual(["created", "created", "created"]);
    expect(pauses[0]).toContain("limits how fast");
  });
});
