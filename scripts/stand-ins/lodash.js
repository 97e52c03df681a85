// All that wasmoon uses of lodash.
exports.isArray = Array.isArray;
exports.isPlainObject = (value) => value != null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
