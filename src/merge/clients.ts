import { type AddonToc, flavoursOfToc } from "../addon/addons.js";
import { flavourOfInterface } from "../addon/flavours.js";
import { interfaceNumbers, tocOf } from "../addon/toc.js";

/** What holds for at least one of the clients that load a file. */
export interface Clients {
  readonly lua50: boolean;
  /** Chunk names have backslashes, as before 10.0. */
  readonly backslashes: boolean;
  /** `loadstring` taints, as from 9.0. */
  readonly taint: boolean;
  /** Any addon can `import` what a file returned. */
  readonly imports: boolean;
}

export const NO_CLIENTS: Clients = { lua50: false, backslashes: false, taint: false, imports: false };

/** The Classic clients have low numbers but a current engine. */
function predates(interfaceNumber: number, limit: number): boolean {
  const { id, family } = flavourOfInterface(interfaceNumber);
  return family === undefined || (id === "retail" && interfaceNumber < limit);
}

export function clientsOf(toc: AddonToc): Clients {
  const flavours = flavoursOfToc(toc);
  const stated = toc.suffix === "" || toc.isForOwnFolder ? interfaceNumbers(tocOf(toc.file)) : [];
  const numbers = stated.length > 0 ? stated : flavours.map(({ currentInterface }) => currentInterface);
  return {
    lua50: flavours.some(({ lua }) => lua === "5.0"),
    backslashes: numbers.some((number) => predates(number, 100000)),
    taint: numbers.some((number) => !predates(number, 90000)),
    imports: flavours.some(({ id }) => id === "forever"),
  };
}

export function eitherClients(a: Clients, b: Clients): Clients {
  return {
    lua50: a.lua50 || b.lua50,
    backslashes: a.backslashes || b.backslashes,
    taint: a.taint || b.taint,
    imports: a.imports || b.imports,
  };
}
