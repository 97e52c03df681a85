import { join } from "node:path";
import { onTestFinished } from "vitest";
import { flavourNamed, versionOfInterface } from "../../src/addon/flavours.js";
import { BuildNames } from "../../src/game-data/build-names.js";
import { combineBuilds } from "../../src/game-data/combine.js";
import { encodeGameData } from "../../src/game-data/file.js";
import { scratch } from "../support/scratch.js";

/*
 * A game is an object from flavour id to client, every field of which is optional:
 *   { retail: { build, interfaceNumber, wholeUi: true, functions: ["Boil", "C_Tea.Pour"], tables: [], frames: [],
 *     constants: ["Enum.Tea.Green"], onDemand: [], events: [], templates: [], xml: ["Frame", "@name"],
 *     widgets: { Button: { inherits: ["Frame"], methods: ["Click"] } }, older: { the same lists } } }
 * A name is absent on a client if another client, or an `older`, has it.
 */

function namesOf(client) {
  const names = new BuildNames();
  const kinds = { functions: "function", tables: "table", frames: "frame", constants: "constant" };
  for (const [list, kind] of Object.entries(kinds)) for (const name of client[list] ?? []) names.addApi(name, kind);
  for (const name of client.onDemand ?? []) names.addGlobal(name, "function", false);
  for (const name of ["PLAYER_LOGIN", ...(client.events ?? [])]) names.events.add(name);
  for (const name of client.templates ?? []) names.templates.add(name.toLowerCase());
  for (const name of client.xml ?? []) names.xml.add(name.toLowerCase());
  names.hasXmlSchema = client.xml !== undefined;
  const widgets = Object.entries(client.widgets ?? {}).map(([type, { inherits = [], methods = [] }]) => [
    type,
    { inherits, methods: ["GetObjectType", ...methods] },
  ]);
  names.addWidgets(new Map(widgets));
  return names;
}

/** Writes the game's data, and returns the file's path. */
export function inventedGame(game) {
  const current = Object.entries(game).map(([flavour, client]) => {
    const { interfaceNumber = flavourNamed(flavour).currentInterface, wholeUi = true } = client;
    const { build = `${versionOfInterface(interfaceNumber)}.1000` } = client;
    return { flavour, build, interfaceNumber, wholeUi, hasFallbacks: wholeUi, names: namesOf(client) };
  });
  const older = Object.entries(game).map(([flavour, client]) => ({ flavour, names: namesOf(client.older ?? {}) }));
  const name = "game-data.json.gz";
  return join(scratch({ [name]: encodeGameData(combineBuilds(current, older)) }), name);
}

/** Makes the game the one that `loadGameData` and the CLI see, until the running test ends. */
export function useInventedGame(game) {
  process.env.ADDONSMITH_GAME_DATA = inventedGame(game);
  onTestFinished(() => {
    delete process.env.ADDONSMITH_GAME_DATA;
  });
}

const keys = (names, indent = "") => names.map((name) => `${indent}${name}:\n`).join("");

/** The files of one product in wowless' layout, for `--api`. */
export function apiFiles({
  product = "wow",
  version = "12.1.5",
  functions = ["Boil"],
  events = ["PLAYER_LOGIN"],
} = {}) {
  const [major, minor, patch] = version.split(".").map(Number);
  const files = {
    build: `build: '1000'\ntocversion: ${major * 10000 + minor * 100 + patch}\nversion: ${version}\n`,
    apis: keys(functions),
    events: keys(events),
    globals: "Constants:\n  Tea:\n    Cups: 4\n",
    enums: "Lid:\n  values:\n    On: 1\n    Off: 0\n    Null: 2\n",
    uiobjects:
      "Frame:\n  methods:\n    GetObjectType:\n    Show:\nButton:\n  inherits:\n    Frame:\n  methods:\n    Click:\n",
    xml: "Frame:\n  attributes:\n    name:\n",
  };
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`data/products/${product}/${name}.yaml`, text]),
  );
}
