// readable-stream is a copy of Node's own streams.
module.exports = require("node:stream");
