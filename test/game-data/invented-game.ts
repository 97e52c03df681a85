import { join } from "node:path";
import { onTestFinished } from "vitest";
import { flavourNamed, versionOfInterface } from "../../src/addon/flavours.js";
import { BuildNames } from "../../src/game-data/build-names.js";
import { combineBuilds } from "../../src/game-data/combine.js";
import { addFallbacks } from "../../src/game-data/fallbacks.js";
import { encodeGameData } from "../../src/game-data/file.js";
import { scratch } from "../support/scratch.js";

/*
 * A game is an object from flavour id to client, every field of which is optional:
 *   { retail: { build, interfaceNumber, wholeUi: true, functions: ["Boil", "C_Tea.Pour"], tables: [], frames: [],
 *     constants: ["Enum.Tea.Green"], onDemand: [], events: [], templates: [], xml: ["Frame", "@name"],
 *     widgets: { Button: { inherits: ["Frame"], methods: ["Click"] } }, strings: ["TEA_LABEL"], members: ["Lid"],
 *     used: ["OnlyReadByTheUi"], forbiddenEvents: [], required: { Boil: ["litres"] }, choices: { SetLid: ["ON", "OFF"] },
 *     fallbacks: "Steep = C_Tea.Steep", older: { the same lists }, next: { the same lists, for the test realm } } }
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
  for (const name of client.forbiddenEvents ?? [])
    for (const set of [names.events, names.forbiddenEvents]) set.add(name);
  for (const name of client.strings ?? []) names.strings.add(name);
  for (const name of client.members ?? []) names.members.add(name);
  for (const name of client.used ?? []) for (const set of [names.read, names.called]) set.add(name);
  for (const [name, list] of Object.entries(client.required ?? {})) names.required.set(name, list);
  for (const [name, values] of Object.entries(client.choices ?? {})) names.choices.set(name, [[{ index: 0, values }]]);
  if (client.fallbacks) addFallbacks(names, `${client.fallbacks}\nGetCVarBool("loadDeprecationFallbacks")`);
  for (const name of names.fallbacks.keys()) names.addGlobal(name, "value");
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
  const buildOf = (flavour, client, usual) => {
    const { interfaceNumber = usual, wholeUi = true, build = `${versionOfInterface(interfaceNumber)}.1000` } = client;
    return { flavour, build, interfaceNumber, wholeUi, hasFallbacks: wholeUi, names: namesOf(client) };
  };
  const current = Object.entries(game).flatMap(([flavour, client]) => {
    const live = buildOf(flavour, client, flavourNamed(flavour).currentInterface);
    return client.next
      ? [live, { ...buildOf(flavour, client.next, live.interfaceNumber + 100), isTest: true }]
      : [live];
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

/** The files of one product in wowless' layout, for `--api`. Any other option is the text of the file of that name. */
export function apiFiles({
  product = "wow",
  version = "12.1.5",
  functions = ["Boil"],
  events = ["PLAYER_LOGIN"],
  ...texts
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
    ...texts,
  };
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`data/products/${product}/${name}.yaml`, text]),
  );
}

/** One of Blizzard's addons, whose TOC lists its files, for `--ui`. */
export function blizzard(name, files, ...lines) {
  const all = { [`Blizzard_${name}.toc`]: [...lines, ...Object.keys(files)].join("\n"), ...files };
  return Object.fromEntries(
    Object.entries(all).map(([path, text]) => [`Interface/AddOns/Blizzard_${name}/${path}`, text]),
  );
}
