import type { Flavour } from "../addon/flavours.js";
import { InputError } from "../errors.js";
import type { HttpClient } from "../net/http.js";
import { currentFlavourOf, type GameNumbers } from "./numbers.js";
import { columnByKey, interfaceOf } from "./version-table.js";

export type Realms = "live" | "ptr" | "beta";

interface Product {
  readonly code: string;
  readonly realms: Realms;
  readonly retail?: boolean;
  /** Default `us`. */
  readonly region?: string;
}

/** Classic's products pass from game to game, so the version says which game a product is, and not its code. */
const PRODUCTS: readonly Product[] = [
  { code: "wow", realms: "live", retail: true },
  { code: "wowt", realms: "ptr", retail: true },
  { code: "wowxptr", realms: "ptr", retail: true },
  { code: "wow_beta", realms: "beta", retail: true },
  { code: "wowf", realms: "live" },
  { code: "wow_classic", realms: "live" },
  { code: "wow_classic_era", realms: "live" },
  { code: "wow_anniversary", realms: "live" },
  { code: "wow_classic_titan", realms: "live", region: "cn" },
  { code: "wow_classic_ptr", realms: "ptr" },
  { code: "wow_classic_era_ptr", realms: "ptr" },
  { code: "wow_classic_beta", realms: "beta" },
];

/** Undefined for a product that is not on offer. */
async function askFor(product: Product, baseUrl: string, client: HttpClient): Promise<number | undefined> {
  const response = await client.send({ url: `${baseUrl}/v2/products/${product.code}/versions` });
  if (response.status === 404) return undefined;
  const versions =
    response.status === 200 ? columnByKey(response.body.toString(), "region", "versionsname") : undefined;
  if (!versions) throw client.refusal(response, "That is not a table of versions. Try again later.");
  const version = versions.get(product.region ?? "us") ?? [...versions.values()][0];
  const value = interfaceOf(version ?? "");
  // A test product that is closed to the public can have a name in place of a version.
  if (value !== undefined || version === undefined || product.realms !== "live") return value;
  throw client.refusal(response, "It names no version of the form 12.1.5.70001. Try again later.");
}

/** Asks Blizzard's version service. A game that is not running has no entry. */
export async function fetchGameNumbers(
  baseUrl: string,
  client: HttpClient,
  wanted: readonly Realms[],
): Promise<Map<Flavour, GameNumbers>> {
  const answers = await Promise.all(
    PRODUCTS.filter(({ realms }) => wanted.includes(realms)).map(async (product) => {
      const value = await askFor(product, baseUrl, client);
      const flavour = value === undefined ? undefined : currentFlavourOf(value);
      // A Classic game that is newer than the table of flavours would pass for retail.
      const isKnown = flavour !== undefined && (flavour.type === "retail") === (product.retail === true);
      return value !== undefined && isKnown ? [{ flavour, value, realms: product.realms }] : [];
    }),
  );
  const running = answers.flat().sort((a, b) => a.value - b.value);
  const games = new Map<Flavour, GameNumbers>();
  for (const { flavour, value: live } of running.filter(({ realms }) => realms === "live")) {
    const ahead = running.filter((other) => other.flavour === flavour && other.value > live);
    games.set(flavour, { live, test: [...new Set(ahead.map(({ value }) => value))] });
  }
  if (games.size > 0) return games;
  throw new InputError(`${baseUrl} knows no version of the game`, { fix: "Check ADDONSMITH_BLIZZARD_URL." });
}
