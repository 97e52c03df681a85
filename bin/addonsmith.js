#!/usr/bin/env node
// Node 20 optimises whatever has run for a moment. In a run of seconds that costs more time than it saves.
if (process.versions.v8.startsWith("11."))
  require("node:v8").setFlagsFromString("--interrupt-budget=350000 --wasm-tiering-budget=50000000");
require("../dist/cli.cjs");
