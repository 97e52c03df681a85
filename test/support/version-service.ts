import { reply, serve } from "./server.js";

const HEADER =
  "Region!STRING:0|BuildConfig!HEX:16|CDNConfig!HEX:16|KeyRing!HEX:16|BuildId!DEC:4|VersionsName!String:0|ProductConfig!HEX:16";

/** Blizzard's version service. `products` maps a product to its version in each region, and can be changed. */
export async function startVersionService() {
  const everywhere = (version) => ({ eu: version, us: version, cn: version });
  const products = {
    wow: { cn: "12.1.0", us: "12.1.5", eu: "12.1.0" },
    wowt: everywhere("12.1.7"),
    wowxptr: everywhere("12.0.7"),
    wow_beta: everywhere("13.0.1"),
    wowf: everywhere("1.60.2"),
    wow_classic: everywhere("5.5.4"),
    wow_classic_ptr: everywhere("5.5.5"),
    // These two serve whichever game is being tested, not the one that they are named after.
    wow_classic_beta: everywhere("1.61.0"),
    wow_classic_era_ptr: everywhere("2.5.7"),
    wow_classic_era: everywhere("1.15.10"),
    wow_anniversary: everywhere("2.5.6"),
    wow_classic_titan: { cn: "3.80.2" },
  };
  const server = await serve(({ route }) => {
    const regions = products[/^GET \/v2\/products\/(\w+)\/versions$/.exec(route)?.[1]];
    if (!regions) return reply(404, "No matched data");
    const key = "ab".repeat(16);
    const rows = Object.entries(regions).map(([region, name]) => `${region}|${key}|${key}||70001|${name}.70001|${key}`);
    return reply(200, [HEADER, "## seqn = 3016450", ...rows, ""].join("\n"));
  });
  return { ...server, products };
}
