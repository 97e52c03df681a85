import { apiFiles } from "../game-data/invented-game.js";

const api = {
  ...apiFiles({ functions: ["Pour"] }),
  ...apiFiles({ product: "wow_classic_era", version: "1.15.9", functions: ["Pour", "Boil"] }),
};

/** Sources for `game-data --api api --ui retail=ui`. Only Classic has the function Boil. */
export const GAME_SOURCES = {
  ...Object.fromEntries(Object.entries(api).map(([path, text]) => [`api/${path}`, text])),
  "ui/Blizzard_Tea/Blizzard_Tea.toc": "Tea.lua\n",
  "ui/Blizzard_Tea/Tea.lua": "function Stir() end\n",
};
