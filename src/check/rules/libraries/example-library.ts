/** Enough of a library for the examples. */
export const LIB_TEA = {
  "Libs/LibStub.lua": `LibStub = setmetatable({ libs = {} }, { __call = function(self, name) return assert(self.libs[name]) end })
function LibStub:NewLibrary(name) self.libs[name] = {} return self.libs[name] end`,
  "Libs/LibTea.lua": 'LibStub:NewLibrary("LibTea-1.0", 1)',
};
