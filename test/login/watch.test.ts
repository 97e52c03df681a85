import { setTimeout } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { watchAddon } from "../../src/watch/watch.js";
import { toc } from "../support/addon.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { NS } from "./support.js";

it("watch tries a login after it installs, but not while another save waits", async () => {
  const root = scratch({ "Kettle.toc": toc("Core.lua", "Locale.lua"), "Core.lua": "", "Locale.lua": `${NS}ns.L = {}` });
  const events = watchAddon({ root, install: scratch() });
  onTestFinished(async () => void (await events.return(undefined)));
  expect((await events.next()).value.kind).toBe("installed");

  writeFiles(root, { "Core.lua": `${NS}print(ns.L.Hello)` });
  await setTimeout(1000);
  expect((await events.next()).value).toMatchObject({ kind: "installed", written: ["Kettle/Core.lua"] });
  expect((await events.next()).value).toMatchObject({ findings: [{ code: "load-order" }], login: [{ files: 2 }] });
});
