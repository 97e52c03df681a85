import { defineRule } from "../../rule.js";

const FRAMES = {
  "Frames.xml": '<Ui>\n  <Button>\n    <Scripts><OnClick function="Kettle_OnClick"/></Scripts>\n  </Button>\n</Ui>',
};

export default defineRule({
  code: "handler-missing",
  severity: "warning",
  summary: "Neither the addon nor the client defines a function that XML names as a handler",
  explanation: `The script never runs. Without game data, only names that start with the addon's own are judged.`,
  wrong: { "Core.lua": "local function Kettle_OnClick() end", ...FRAMES },
  right: { "Core.lua": "function Kettle_OnClick() end", ...FRAMES },
  word: ({ name }: { name: string }) => [
    `neither the addon nor this client defines the function ${name}`,
    "Define it as a global, in a file that is listed before this one.",
  ],
});
