import { createHost } from "./host.js";
import { highestId, type Item } from "./items.js";
import type { LuaVersion } from "./options.js";

/** The work, in a layout's steps, to spend on ids between items. Enough for every id of the real game's range. */
const STEPS_FOR_GAPS = 60_000_000;

/** A wider gap lies before a stray id. No layout stores it, so only its ends are tried. */
const WIDEST_GAP_SWEPT = 1_000_000;
const REACH_INTO_WIDER_GAPS = 5_000;

const ITEMS_PER_RUN = 5_000;

const CHECKER = `
local lib = LIBRARY
local function check(id, price)
  local found = lib:GetPriceById(id)
  if found ~= price then error("id " .. id .. " gives " .. tostring(found) .. ", not " .. tostring(price), 0) end
end`;

const CHECK_ITEMS = `
local expected, count, previous, reach = ...
${CHECKER}
local at = 1
for _ = 1, count do
  local _, last, id, price = string.find(expected, "(%d+),(%d+)", at)
  at, id = last + 1, tonumber(id)
  local depth = id - previous > ${WIDEST_GAP_SWEPT} and math.min(reach, ${REACH_INTO_WIDER_GAPS}) or reach
  local headEnd = math.min(previous + depth, id - 1)
  for gap = previous + 1, headEnd do check(gap, nil) end
  for gap = math.max(id - depth, headEnd + 1), id - 1 do check(gap, nil) end
  check(id, tonumber(price))
  previous = id
end`;

const CHECK_END = `
local count, previous, reach = ...
${CHECKER}
for gap = previous + 1, previous + math.min(reach, ${REACH_INTO_WIDER_GAPS}) do check(gap, nil) end
for _, id in ipairs({ 0.5, previous - 0.5, previous + 0.5, -previous, previous + 2 ^ 32, 1e300 }) do check(id, nil) end
if lib:GetPriceCount() ~= count then error("the count is " .. lib:GetPriceCount() .. ", not " .. count, 0) end`;

/** How far to look into each gap from both its ends, so that about `budget` unknown ids are tried in all. */
function reachInto(items: readonly Item[], budget: number): number {
  const gaps = new Float64Array(items.length)
    .map((_, index) => (items[index]?.[0] ?? 0) - (items[index - 1]?.[0] ?? 0) - 1)
    .map((gap) => (gap >= WIDEST_GAP_SWEPT ? 2 * REACH_INTO_WIDER_GAPS : gap))
    .sort();
  let left = budget;
  for (const [index, gap] of gaps.entries()) {
    const share = left / (gaps.length - index);
    if (gap > share) return Math.ceil(share / 2);
    left -= gap;
  }
  return Math.max(1, Math.ceil(budget));
}

/** Runs the library, and throws unless it knows exactly these items. A failure is a bug in the generator. */
export async function verifyLibrary(
  source: string,
  items: readonly Item[],
  { lua, steps }: { readonly lua?: LuaVersion | undefined; readonly steps: number },
): Promise<void> {
  const vm = await createHost(lua);
  try {
    vm.run(source, { name: "library" });
    const reach = reachInto(items, STEPS_FOR_GAPS / Math.max(steps, 30));
    for (let at = 0; at < items.length; at += ITEMS_PER_RUN) {
      const some = items.slice(at, at + ITEMS_PER_RUN);
      vm.run(CHECK_ITEMS, { args: [some.join(" "), some.length, items[at - 1]?.[0] ?? -2, reach] });
    }
    vm.run(CHECK_END, { args: [items.length, highestId(items), reach] });
  } catch (error) {
    throw new Error(`the generated library failed its check: ${(error as Error).message}`, { cause: error });
  }
}
