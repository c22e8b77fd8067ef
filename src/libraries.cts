// Each library loads when it is first called for, so a program pays only for what it uses. This file is CommonJS
// because `require` is the one loader that is both synchronous and followed by bundlers. build.mjs turns each
// package named here into a file of dist/vendor.
export = {
  chevrotain: (): typeof import("chevrotain") => require("chevrotain"),
  yaml: (): typeof import("yaml") => require("yaml"),
  xml: (): typeof import("saxes") => require("saxes"),
  wrap: (): typeof import("wrap-ansi") => require("wrap-ansi"),
  width: (): typeof import("string-width") => require("string-width"),
  chokidar: (): typeof import("chokidar") => require("chokidar"),
  diff: (): typeof import("diff") => require("diff"),
  search: (): typeof import("minisearch", { with: { "resolution-mode": "import" }}) => require("minisearch"),
  glob: (): typeof import("fast-glob") => require("fast-glob"),
  encoding: (): typeof import("@exodus/bytes/encoding.js") => require("@exodus/bytes/encoding.js"),
};
