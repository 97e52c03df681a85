import type { Flavour } from "../addon/flavours.js";
import type { LoadGraph } from "../addon/load-graph.js";
import type { Toc } from "../addon/toc.js";
import type { ClientNames } from "../game-data/names.js";
import type { Site } from "../lua/outline/types.js";
import type { SuiteModel } from "./addon-model.js";
import type { CodeFile } from "./code-file.js";
import { Guards } from "./guards.js";
import { lazily } from "./maps.js";

/** An addon that asks this often which client it runs on is written for several, whatever its TOC lists. */
const MANY_CLIENT_TESTS = 10;

/** One addon as one client loads it. Load order is the trial's concern, and plays no part here. */
export class ClientModel {
  readonly flavour: Flavour;
  private readonly guards: Guards;

  constructor(
    private readonly suite: SuiteModel,
    readonly graph: LoadGraph,
    /** As this client reads it. */
    readonly toc: Toc,
    /** Undefined without game data for this client. */
    readonly names: ClientNames | undefined,
    private readonly claimedClients: number,
  ) {
    this.flavour = graph.flavour;
    this.guards = new Guards(suite.tests, suite.callers, graph.flavour, names);
  }

  /** The same addon on this client's test realm, if the game data has one. */
  readonly onTestRealm = lazily(
    (): ClientModel | undefined =>
      this.names?.next && new ClientModel(this.suite, this.graph, this.toc, this.names.next, this.claimedClients),
  );

  readonly loads = ({ flavours }: CodeFile): boolean => flavours.has(this.flavour);

  /** Whether code that it loads may define a global, or a member of one of the game's namespaces. */
  defines(name: string): boolean {
    return this.suite.code.possibleDefinersOf(name).some(this.loads);
  }

  definesTemplate(name: string): boolean {
    return this.suite.code.definersOfTemplate(name).some(this.loads) || this.defines(name);
  }

  /** Whether this client may never reach a site, since it lies behind a question about the client or about a name. */
  isGuarded(site: Site): boolean {
    return this.guards.isGuarded(site);
  }

  /**
   * Code for several clients holds features that this one never had, and mostly keeps away from them in ways that
   * cannot be seen: by a class, a setting or an event. A name that this client once had is another matter.
   */
  isForAnotherClient(kind: "global" | "template", name: string, file: CodeFile): boolean {
    return this.names?.[kind](name) === "absent" && !this.names.wasRemoved(kind, name) && this.mayServeOthers(file);
  }

  mayServeOthers({ isLibrary }: CodeFile): boolean {
    return isLibrary || this.suite.tests.count() >= (this.claimedClients > 1 ? 1 : MANY_CLIENT_TESTS);
  }
}
