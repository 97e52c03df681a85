const product = (name, version, tocversion, functions) =>
  Object.entries({
    build: `version: ${version}\nbuild: 1000\ntocversion: ${tocversion}`,
    apis: functions.map((each) => `${each}:`).join("\n"),
    globals: "TEA: 1",
    events: "PLAYER_LOGIN:",
    uiobjects: "Frame:\n  methods: [Show]",
  }).map(([file, text]) => [`api/data/products/${name}/${file}.yaml`, `${text}\n`]);

/** Sources for `game-data --api api --ui retail=ui`. Only Classic has the function Boil. */
export const GAME_SOURCES = Object.fromEntries([
  ...product("wow", "12.1.5", 120105, ["Pour"]),
  ...product("wow_classic_era", "1.15.9", 11509, ["Pour", "Boil"]),
  ["ui/Blizzard_Tea/Blizzard_Tea.toc", "Tea.lua\n"],
  ["ui/Blizzard_Tea/Tea.lua", "function Stir() end\n"],
]);
