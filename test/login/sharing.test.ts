import { beforeEach, describe, expect, it, vi } from "vitest";
import { logIn } from "../../src/client/login.js";
import { useInventedGame } from "../game-data/invented-game.js";
import { build, toc } from "../support/addon.js";
import { addon, briefly, checkFolder, NS, on } from "./support.js";

vi.mock("../../src/client/login.js", { spy: true });
beforeEach(() => void vi.mocked(logIn).mockClear());
const runs = () => vi.mocked(logIn).mock.calls.map(([{ flavour, addons }]) => `${flavour.id} ${[...addons.keys()]}`);

const SLIP = "local t = {} t[1].x = 1";
const onClients = (code) => addon({ "## Interface": "120105, 11509, 50504", "Core.lua": code });

describe("clients share a login", () => {
  it("if the run asked nothing that tells them apart", async () => {
    const { findings, login } = await checkFolder(onClients(SLIP));
    expect(runs()).toEqual(["retail kettle"]);
    expect(findings).toMatchObject([{ flavours: ["retail", "classic", "mists"] }]);
    expect(login.map(({ files }) => files)).toEqual([1, 1, 1]);
  });

  it.each(["WOW_PROJECT_ID == WOW_PROJECT_CLASSIC", "select(4, GetBuildInfo()) < 20000"])(
    "but not after %s",
    async (test) => {
      expect((await checkFolder(onClients(`if ${test} then ${SLIP} end`))).findings).toMatchObject([
        { flavours: ["classic"] },
      ]);
    },
  );

  it("and one that needs its own still runs a file whose loops were too long for the first", async () => {
    const code = `for i = 1, 5000 do end if WOW_PROJECT_ID == WOW_PROJECT_CLASSIC then ${SLIP} end`;
    expect((await checkFolder(onClients(code))).findings).toMatchObject([{ flavours: ["classic"] }]);
  });

  it("nor if they load other files", async () => {
    const files = onClients(SLIP);
    files["Kettle/Kettle.toc"] = files["Kettle/Kettle.toc"].replace("Core.lua", "$& [AllowLoadGameType vanilla]");
    expect((await checkFolder(files)).findings).toMatchObject([{ flavours: ["classic"] }]);
  });

  it("if their game data agrees on what was asked, or one has none", async () => {
    useInventedGame({ retail: { functions: ["Boil", "Pour"] }, classic: { functions: ["Boil"] } });
    await checkFolder(onClients("Boil()"));
    expect(runs()).toEqual(["retail kettle"]);
    const { findings } = await checkFolder(onClients(`if not Pour then ${SLIP} end`));
    expect(findings).toMatchObject([{ flavours: ["classic"] }]);
  });
});

it("variants with the same code share a login", async () => {
  await build(
    { ".pkgmeta": "package-as: Kettle\n", "Kettle.toc": toc("Core.lua"), "Core.lua": "" },
    { variants: ["full", "nolib", "libs"] },
  );
  expect(runs()).toEqual(["retail kettle"]);
});

describe("in a folder of addons", () => {
  it("only those that have to do with each other log in together", async () => {
    await checkFolder(
      addon({ "A.lua": "Urn = {}" }, "Urn"),
      addon({ "A.lua": "print(Urn)" }, "Cup"),
      addon({ "## OptionalDeps": "Lid", "A.lua": "" }, "Pot"),
      addon({ "A.lua": "" }, "Lid"),
      addon({ "A.lua": "" }, "Tray"),
    );
    expect(runs()).toEqual(["retail cup,urn", "retail lid,pot", "retail tray"]);
  });

  it("many plugins of one host log in a part at a time, each with the host", async () => {
    const plugins = Array.from({ length: 59 }, (_, n) =>
      addon({ "## Dependencies": "Host", "A.lua": `Host.x = 1 ${SLIP}` }, `Plugin${n}`),
    );
    const { findings, login } = await checkFolder(addon({ "A.lua": "Host = {}" }, "Host"), ...plugins);
    expect(runs().map((run) => run.split(",").length)).toEqual([20, 21, 21]);
    expect(findings.filter(({ code }) => code === "login-error")).toHaveLength(59);
    expect(login).toMatchObject([{ files: 60, filesFinished: 1 }]);
  });

  it("an unrelated addon does not soften a finding", async () => {
    const murky = addon({ "## Dependencies": "Stove", "Gone.lua": null, "A.lua": "_G[Name()] = 1 error('x')" }, "Aaa");
    const kettle = addon({ "A.lua": "Kettle:Boil()", "B.lua": "Kettle = { Boil = print }" });
    expect(briefly(await checkFolder(murky, kettle))).toContain("error load-order A.lua:1");
  });

  it("each addon has a budget of its own", async () => {
    const hog = addon(
      {
        "A.lua": 'local s = ("x"):rep(2 ^ 20) for i = 1, 199 do local t = s .. i end',
        "B.lua": "local s = ('x'):rep(2 ^ 23)",
      },
      "Hog",
    );
    const { login } = await checkFolder(
      hog,
      addon({ "## Dependencies": "Hog", "A.lua": `${NS}${on("PLAYER_LOGIN", "local s = ('x'):rep(2 ^ 23)")}` }),
    );
    expect(new Set(login[0].stops.map(({ file }) => file?.split("/")[0]))).toEqual(new Set(["Hog"]));
  });
});
