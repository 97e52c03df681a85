import { parentPort } from "node:worker_threads";
import type { CompilerRequest } from "./compiler.js";
import { LuaVm } from "./vm.js";

// Answers each source with what the compiler makes of it, in order.
void LuaVm.create().then((vm) => {
  parentPort?.on("message", ({ source, wantsBytecode }: CompilerRequest) => {
    const result = vm.compile(source, wantsBytecode);
    // The source is sent back only to be freed: this thread makes too little garbage to collect often.
    parentPort?.postMessage(result, [source.buffer, ...(result.bytecode ? [result.bytecode.buffer] : [])]);
  });
});
