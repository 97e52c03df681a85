import { existsSync } from "node:fs";
import { installMissingClients } from "./clients.js";
import { argumentsOfStep } from "./step-arguments.js";

const args = argumentsOfStep("args");
installMissingClients(args);
const { CACHED_GAME_DATA = "" } = process.env;
if (existsSync(CACHED_GAME_DATA)) process.env.ADDONSMITH_GAME_DATA = CACHED_GAME_DATA;
process.argv.splice(2, Number.POSITIVE_INFINITY, ...args);
await import("../bin/addonsmith.js");
