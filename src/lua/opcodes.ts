/** Lua 5.1's instructions, by their numbers. */
export enum Op {
  Move,
  LoadK,
  LoadBool,
  LoadNil,
  GetUpvalue,
  GetGlobal,
  GetTable,
  SetGlobal,
  SetUpvalue,
  SetTable,
  NewTable,
  Self,
  Add,
  Sub,
  Mul,
  Div,
  Mod,
  Pow,
  Negate,
  Not,
  Length,
  Concat,
  Jump,
  Equal,
  Less,
  LessOrEqual,
  Test,
  TestSet,
  Call,
  TailCall,
  Return,
  ForLoop,
  ForPrepare,
  IteratorLoop,
  SetList,
  Close,
  Closure,
  Vararg,
}

/** An operand B or C from this value up names a constant, and below it a register. */
export const FIRST_CONSTANT = 256;

export const opOf = (instruction: number): Op => instruction & 0x3f;
export const argA = (instruction: number): number => (instruction >>> 6) & 0xff;
export const argB = (instruction: number): number => instruction >>> 23;
export const argC = (instruction: number): number => (instruction >>> 14) & 0x1ff;
/** B and C read as one number. */
export const argBx = (instruction: number): number => instruction >>> 14;
/** How far a jump goes, from the instruction after it. */
export const jumpOf = (instruction: number): number => (instruction >>> 14) - 0x1ffff;
