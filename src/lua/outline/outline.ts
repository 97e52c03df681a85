import type { Constant, Prototype } from "../bytecode.js";
import { argA, argB, argBx, argC, FIRST_CONSTANT, jumpOf, Op, opOf } from "../opcodes.js";
import { Branches } from "./branches.js";
import { markTested, markTestedThroughVariables, needsFirstArgument } from "./nil.js";
import { type Locals, surveyLocals } from "./reassigned.js";
import type {
  Assignment,
  Call,
  Given,
  Operation,
  Outline,
  Read,
  Routine,
  Site,
  Use,
  Value,
  Variable,
} from "./types.js";
import { ADDON_NAME, globalName, is, isExpression } from "./values.js";

/** A chain of doublings would otherwise outgrow the memory. */
const LONGEST_JOINED = 1000;
const HAS_SLASH = /[\\/]/;
const NO_ASSIGNMENTS: readonly Assignment[] = [];

interface Chunk {
  readonly outline: Outline;
  readonly globals: Given;
}

function operation(operator: Operation["operator"], operands: readonly Value[]): Operation {
  return { kind: "operation", isHandedOn: false, isTested: false, operator, operands };
}

function newRoutine(outline: Outline, prototype: Prototype, madeAt: Site | undefined): Routine {
  const routine: Routine = {
    kind: "function",
    isHandedOn: false,
    isTested: false,
    outline,
    prototype,
    madeAt,
    parameters: [],
    self: undefined,
    mentions: [],
    stores: [],
    results: [],
  };
  outline.routines.push(routine);
  return routine;
}

/** One pass over one function, in the order of its instructions. */
class Walk {
  private pc = 0;
  private readonly outline: Outline;
  private readonly code: Prototype["code"];
  private readonly constants: readonly Constant[];
  private readonly registers: Value[] = [];
  private readonly branches: Branches;
  /** The locals that are in scope, each at its register. */
  private readonly live: Variable[] = [];
  private declared = 0;
  /** The next instruction at which a local starts or ends. */
  private localsChangeAt = 0;
  /** The register that the instruction before has set, or -1. */
  private justSet = -1;
  /** The end of the values that the last open call or `...` gave. */
  private top = 0;
  /** The methods that a colon has looked up, and that are not called yet. */
  private readonly methodRegisters: number[] = [];

  constructor(
    private readonly chunk: Chunk,
    private readonly routine: Routine,
    private readonly locals: Locals,
    private readonly upvalues: readonly Value[],
  ) {
    const { prototype } = routine;
    this.outline = chunk.outline;
    this.code = prototype.code;
    this.constants = prototype.constants;
    this.branches = new Branches(routine, this.code.length);
    for (let index = 0; index < prototype.parameterCount; index++)
      routine.parameters.push({
        kind: "parameter",
        isHandedOn: false,
        isTested: false,
        routine,
        index,
        firstUse: undefined,
      });
    this.registers.push(...routine.parameters);
    if (prototype.parameterCount > 0 && locals.all[0]?.name === "self") routine.self = routine.parameters[0];
    // The hidden `arg` of a function(...) is no nil.
    if (prototype.isVararg && routine.madeAt) this.registers.push(null);
    while (this.registers.length < prototype.stackSize) this.registers.push(undefined);
  }

  run(): void {
    const { code, branches } = this;
    for (; this.pc < code.length; this.pc++) {
      if (branches.current.until <= this.pc) this.joinBranches();
      if (this.localsChangeAt <= this.pc) this.updateLocals(this.pc);
      this.justSet = -1;
      this.step(code[this.pc] ?? 0);
    }
  }

  private site(): Site {
    return { scope: this.branches.current, pc: this.pc };
  }

  private joinBranches(): void {
    const { justSet, registers, branches, pc } = this;
    if (justSet >= this.live.length) registers[justSet] = branches.choiceAt(pc, justSet, registers[justSet]);
    branches.close(pc);
  }

  private endLocals(pc: number): void {
    while ((this.live.at(-1)?.local.to ?? Infinity) <= pc) this.live.pop();
  }

  private updateLocals(pc: number): void {
    const { live, registers } = this;
    const { all, reassigned } = this.locals;
    for (let local = all[this.declared]; local && local.from <= pc; local = all[++this.declared]) {
      // One that is its block's last statement ends as it starts, together with those before it.
      if (local.to > pc) this.endLocals(pc);
      const value = registers[live.length];
      const varies = reassigned.includes(local);
      const variable: Variable = {
        kind: "variable",
        isHandedOn: false,
        isTested: false,
        scope: this.branches.current,
        pc: Math.max(0, pc - 1),
        lastUse: undefined,
        local,
        value,
        assignments: varies ? [] : NO_ASSIGNMENTS,
      };
      this.outline.locals.push(variable);
      if (varies || value === undefined) registers[live.length] = variable;
      live.push(variable);
    }
    this.endLocals(pc);
    this.localsChangeAt = Math.min(all[this.declared]?.from ?? Infinity, live.at(-1)?.local.to ?? Infinity);
  }

  private operand(at: number): Value {
    return at >= FIRST_CONSTANT ? this.constants[at - FIRST_CONSTANT] : this.registers[at];
  }

  private set(register: number, value: Value): void {
    if (register < this.live.length) this.assign(this.registers[register], value);
    else {
      this.registers[register] = value;
      this.justSet = register;
    }
  }

  private assign(variable: Value, value: Value): void {
    if (!is(variable, "variable") || variable.assignments === NO_ASSIGNMENTS) return;
    (variable.assignments as Assignment[]).push({ scope: this.branches.current, pc: this.pc, value });
    if (is(value, "read")) value.isAliased = true;
    else if (is(value, "choice")) this.mention(value);
  }

  private fill(from: number, count: number, value: Value): void {
    for (let register = from; register < from + count; register++) this.registers[register] = value;
  }

  private mention(value: Value, site?: Site): void {
    if (is(value, "function")) value.mentions.push(site ?? this.site());
    else if (is(value, "choice"))
      for (const option of value.options) if (is(option, "function")) this.mention(option, site);
  }

  private handOn(value: Value, site?: Site): void {
    if (typeof value === "string") this.outline.texts.push(value);
    if (!isExpression(value)) return;
    value.isHandedOn = true;
    if (value.kind === "choice") for (const option of value.options) if (isExpression(option)) option.isHandedOn = true;
    this.mention(value, site);
  }

  private use(how: Use["how"], value: Value): void {
    if (!isExpression(value)) return;
    const { current: scope } = this.branches;
    if (value.kind === "read" || value.kind === "variable")
      value.lastUse = { scope, pc: this.pc, how, value, earlier: value.lastUse };
    else if (value.kind === "parameter") value.firstUse ??= { scope, pc: this.pc, how, value, earlier: undefined };
  }

  private noticed(value: Value): Value {
    if (typeof value === "string" && HAS_SLASH.test(value))
      this.outline.paths.push({ scope: this.branches.current, pc: this.pc, text: value });
    return value;
  }

  private read(owner: Value, key: Value): Value {
    const { globals } = this.chunk;
    this.use("index", owner);
    if (typeof key !== "string") return null;
    if (owner === globals && key === "_G") return globals;
    const read: Read = {
      kind: "read",
      lastUse: undefined,
      isAliased: false,
      isHandedOn: false,
      isTested: false,
      scope: this.branches.current,
      pc: this.pc,
      owner,
      key,
    };
    (owner === globals ? this.outline.globalReads : this.outline.memberReads).push(read);
    return read;
  }

  private store(owner: Value, key: Value, value: Value, isField = false): void {
    this.use("index", owner);
    if (typeof key !== "string") {
      this.use("key", key);
      this.handOn(key);
      this.handOn(value);
    } else if (typeof value === "string") this.outline.texts.push(value);
    else if (is(value, "read")) value.isAliased ||= value.key !== key;
    else if (is(value, "choice")) this.mention(value);
    if (typeof key === "number") return;
    const store = { scope: this.branches.current, pc: this.pc, owner, key, value, isField };
    this.outline.stores.push(store);
    if (typeof key === "object") this.outline.unnamedStores.push(store);
    if (is(value, "function")) value.stores.push(store);
  }

  private calculate(how: "calculate" | "length", operands: readonly Value[]): Value {
    for (const operand of operands) this.use(how, operand);
    return operation("calculate", operands);
  }

  private join(parts: readonly Value[]): Value {
    if (parts.every((part) => typeof part === "string" || Number.isInteger(part))) {
      const text = parts.join("");
      if (text.length < LONGEST_JOINED) return this.noticed(text);
    }
    for (const part of parts) this.use("join", part);
    const joined = operation("join", parts);
    this.outline.joins.push(joined);
    return joined;
  }

  /** Takes a test together with the jump that always follows it. `outcome` is the one for which it does not jump. */
  private branch(test: Value, outcome: boolean, register = -1): void {
    markTested(test);
    const distance = jumpOf(this.code[++this.pc] ?? 0);
    const isExit = distance === 1 && opOf(this.code[this.pc + 1] ?? 0) === Op.Return;
    this.outline.branches.push(this.branches.open(test, outcome, this.pc, this.pc + 1 + distance, isExit, register));
  }

  private compare(op: Op, left: Value, right: Value, outcome: boolean): void {
    if (op !== Op.Equal) {
      this.use("compare", left);
      this.use("compare", right);
    }
    if (op === Op.Equal && (left === undefined || right === undefined)) this.branch(left ?? right, !outcome);
    else this.branch(operation(op === Op.Equal ? "equal" : "order", [left, right]), outcome);
  }

  /** A loop's body may never run. Its variables follow the three that Lua keeps for itself. */
  private loop(base: number, count: number, end: number): void {
    this.fill(base + 3, count, null);
    this.branches.open(null, true, this.pc, end, false, -1);
  }

  private jump(target: number): void {
    const next = this.code[target] ?? 0;
    // A `for … in` starts with a jump to its end, just as its three hidden locals start.
    const startsLoop =
      opOf(next) === Op.IteratorLoop && this.live.at(-1)?.local.from === this.pc && this.live.length === argA(next) + 3;
    if (startsLoop) this.loop(argA(next), argC(next), target);
    else this.branches.leaveFor(target > this.pc ? target : 0);
  }

  private call(base: number, argumentsAndOne: number, resultsAndOne: number): void {
    const hasColon = this.methodRegisters.at(-1) === base;
    if (hasColon) this.methodRegisters.pop();
    const value = this.registers[base];
    const hasOpenArgs = argumentsAndOne === 0;
    const args = this.registers.slice(base + 1, hasOpenArgs ? this.top : base + argumentsAndOne);
    const { current: scope } = this.branches;
    const call: Call = {
      kind: "call",
      isHandedOn: false,
      isTested: false,
      scope,
      pc: this.pc,
      how: "call",
      value,
      args,
      hasColon,
      hasOpenArgs,
      earlier: is(value, "read") || is(value, "variable") ? value.lastUse : undefined,
    };
    this.outline.calls.push(call);
    if (is(value, "read") || is(value, "variable")) value.lastUse = call;
    else this.mention(value, call);
    if (!hasColon && needsFirstArgument(value)) this.use("pass", args[0]);
    this.top = base + 1;
    const given = this.givenBy(call);
    if (given) {
      this.set(base, given);
      return;
    }
    for (let at = hasColon ? 1 : 0; at < args.length; at++) this.handOn(args[at], call);
    if (resultsAndOne > 2) this.fill(base + 1, resultsAndOne - 2, operation("result", [call]));
    if (resultsAndOne !== 1) this.set(base, call);
  }

  /** For `select(2, ...)` and `getfenv(0)`, the usual ways to those two tables. */
  private givenBy({ value, args }: Call): Given | undefined {
    const name = globalName(value);
    if (name === "getfenv") return args[0] === 0 ? this.chunk.globals : undefined;
    return name === "select" && args[0] === 2 && args[2] === this.outline.addonTable ? args[2] : undefined;
  }

  private closure(register: number, index: number): void {
    const prototype = this.routine.prototype.children[index];
    const locals = this.locals.children[index];
    if (!prototype || !locals) return;
    const routine = newRoutine(this.outline, prototype, this.site());
    this.set(register, routine);
    const last = this.pc + prototype.upvalueCount;
    const upvalues: Value[] = [];
    while (this.pc < last) {
      const capture = this.code[++this.pc] ?? 0;
      const isLocal = opOf(capture) === Op.Move;
      // A `local function` captures itself before it is live.
      if (isLocal && argB(capture) >= this.live.length) this.updateLocals(last + 1);
      upvalues.push((isLocal ? this.registers : this.upvalues)[argB(capture)]);
    }
    new Walk(this.chunk, routine, locals, upvalues).run();
  }

  private varargs(base: number, countAndOne: number): void {
    const given = this.routine.madeAt ? [null] : [ADDON_NAME, this.outline.addonTable];
    const count = countAndOne === 0 ? given.length : countAndOne - 1;
    for (let at = 0; at < count; at++) this.set(base + at, given[at] ?? null);
    this.top = base + count;
  }

  private step(instruction: number): void {
    const { registers, constants } = this;
    const op = opOf(instruction);
    const a = argA(instruction);
    const b = argB(instruction);
    const c = argC(instruction);
    switch (op) {
      case Op.Move:
        this.set(a, registers[b]);
        break;
      case Op.LoadK:
        this.set(a, this.noticed(constants[argBx(instruction)]));
        break;
      case Op.LoadBool:
        this.set(a, b !== 0);
        if (c !== 0) this.branches.leaveFor(this.pc + 2);
        break;
      case Op.LoadNil:
        for (let register = a; register <= b; register++) this.set(register, undefined);
        break;
      case Op.GetUpvalue:
        this.set(a, this.upvalues[b]);
        break;
      case Op.SetUpvalue:
        this.assign(this.upvalues[b], registers[a]);
        break;
      case Op.GetGlobal:
        this.set(a, this.read(this.chunk.globals, constants[argBx(instruction)]));
        break;
      case Op.SetGlobal:
        this.store(this.chunk.globals, constants[argBx(instruction)], registers[a]);
        break;
      case Op.GetTable:
        this.set(a, this.read(registers[b], this.operand(c)));
        break;
      case Op.SetTable: {
        const value = c >= FIRST_CONSTANT ? this.noticed(this.operand(c)) : registers[c];
        // An upvalue is fetched into a spare register too, but its table was made elsewhere.
        const owner = registers[a];
        const isField = a >= this.live.length && is(owner, "table") && owner.scope.routine === this.routine;
        this.store(owner, this.operand(b), value, isField);
        if (isField) this.justSet = a;
        break;
      }
      case Op.Self: {
        const object = registers[b];
        registers[a] = this.read(object, this.operand(c));
        registers[a + 1] = object;
        this.methodRegisters.push(a);
        break;
      }
      case Op.NewTable:
        this.set(a, { kind: "table", isHandedOn: false, isTested: false, scope: this.branches.current, pc: this.pc });
        break;
      case Op.Add:
      case Op.Sub:
      case Op.Mul:
      case Op.Div:
      case Op.Mod:
      case Op.Pow:
        this.set(a, this.calculate("calculate", [this.operand(b), this.operand(c)]));
        break;
      case Op.Negate:
      case Op.Length:
        this.set(a, this.calculate(op === Op.Length ? "length" : "calculate", [registers[b]]));
        break;
      case Op.Not:
        markTested(registers[b]);
        this.set(a, operation("not", [registers[b]]));
        break;
      case Op.Concat:
        this.set(a, this.join(registers.slice(b, c + 1)));
        break;
      case Op.Jump:
        this.jump(this.pc + 1 + jumpOf(instruction));
        break;
      case Op.Equal:
      case Op.Less:
      case Op.LessOrEqual:
        this.compare(op, this.operand(b), this.operand(c), a === 0);
        break;
      case Op.Test:
        this.branch(registers[a], c === 0, a);
        break;
      case Op.TestSet:
        if (a < this.live.length) this.assign(registers[a], c === 0 ? false : registers[b]);
        this.branch(registers[b], c === 0, a);
        break;
      case Op.Call:
      case Op.TailCall:
        this.call(a, b, op === Op.Call ? c : 0);
        break;
      case Op.Return:
        for (let register = a; register < (b === 0 ? this.top : a + b - 1); register++)
          this.handOn(registers[register]);
        if (b !== 1) this.routine.results.push(registers[a]);
        this.branches.leaveFor(this.code.length);
        break;
      case Op.ForPrepare:
        for (let register = a; register < a + 3; register++) this.use("calculate", registers[register]);
        this.loop(a, 1, this.pc + 1 + jumpOf(instruction));
        break;
      case Op.IteratorLoop:
        // Its jump goes back into the loop.
        this.pc++;
        break;
      case Op.SetList:
        for (let register = a + 1; register < (b === 0 ? this.top : a + b + 1); register++)
          this.handOn(registers[register]);
        this.justSet = a;
        if (c === 0) this.pc++;
        break;
      case Op.Closure:
        this.closure(a, argBx(instruction));
        break;
      case Op.Vararg:
        this.varargs(a, b);
        break;
    }
  }
}

/** Goes once through every function of a chunk, following values as far as that shows them. Nothing is run. */
export function outlineChunk(main: Prototype, firstLine = 1): Outline {
  const outline: Outline = {
    firstLine,
    get addonTable(): Given {
      return addonTable;
    },
    routines: [],
    locals: [],
    globalReads: [],
    memberReads: [],
    stores: [],
    calls: [],
    unnamedStores: [],
    branches: [],
    joins: [],
    paths: [],
    texts: [],
  };
  const given = (kind: Given["kind"]): Given => ({ kind, isHandedOn: false, isTested: false, outline });
  const addonTable = given("addon-table");
  const chunk = { outline, globals: given("globals") };
  new Walk(chunk, newRoutine(outline, main, undefined), surveyLocals(main), []).run();
  markTestedThroughVariables(outline);
  return outline;
}
