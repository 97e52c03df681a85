import { existsSync } from "node:fs";
import { installMissingClients } from "./clients.js";
import { withFlagInputs } from "./flag-inputs.js";
import { argumentsOfStep, orRefuse } from "./step-arguments.js";

const args = orRefuse(() => withFlagInputs(argumentsOfStep("args"), process.env));
installMissingClients(args);
const { CACHED_GAME_DATA = "" } = process.env;
if (existsSync(CACHED_GAME_DATA)) process.env.ADDONSMITH_GAME_DATA = CACHED_GAME_DATA;
process.argv.splice(2, Number.POSITIVE_INFINITY, ...args);
await import("../bin/addonsmith.js");
