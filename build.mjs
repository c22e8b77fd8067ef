// Builds dist/: the library as one ES module, each command as one CommonJS file (which Node starts sooner), every
// library of src/libraries.cts as a file that loads on demand, the types, and the licence notices.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { isBuiltin } from "node:module";
import os from "node:os";
import path from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { build } from "esbuild";

process.chdir(import.meta.dirname);
const manifest = JSON.parse(fs.readFileSync("package.json", "utf8"));
const outputs = new Map();
const bundled = new Set();

async function bundle(outfile, options) {
  const { outputFiles, metafile } = await build({
    outfile,
    bundle: true,
    platform: "node",
    target: "node20.19",
    format: "cjs",
    mainFields: ["module", "main"],
    legalComments: "none",
    metafile: true,
    write: false,
    ...options,
  });
  outputs.set(outfile, outputFiles[0].text);
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) bundled.add(folder);
  }
}

const plugin = (name, setup) => ({ name, setup });

const sharedLoader = plugin("shared-loader", (on) => {
  on.onResolve({ filter: /\/libraries\.cjs$/ }, () => ({ path: "./libraries.cjs", external: true }));
});

// A user's bundler that writes an ES module has no `require` for Node's own modules.
const builtinsWithoutRequire = plugin("builtins", (on) => {
  on.onResolve({ filter: /^[^./]/ }, ({ path }) => (isBuiltin(path) ? { path, namespace: "builtin" } : undefined));
  on.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
    contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
  }));
});

const vendorFiles = plugin("vendor", (on) => {
  on.onResolve({ filter: /^[^./]/ }, async ({ path: name }) => {
    const file = `vendor/${name.replace(/^@|\.js$/g, "").replaceAll("/", "-")}.cjs`;
    // yaml's build for Node prints every token, secrets included, when LOG_TOKENS is set. Its neutral one does not.
    const platform = "neutral";
    await bundle(`dist/${file}`, { entryPoints: [name], platform, minify: true, plugins: [builtinsWithoutRequire] });
    return { path: `./${file}`, external: true };
  });
});

await Promise.all([
  bundle("dist/libraries.cjs", { entryPoints: ["./src/libraries.cts"], plugins: [vendorFiles] }),
  bundle("dist/index.js", { entryPoints: ["./src/index.ts"], format: "esm", plugins: [sharedLoader] }),
  ...Object.entries(manifest.bin).map(([name, file]) =>
    bundle(file, {
      entryPoints: [`./src/cli/${name}.ts`],
      banner: { js: "#!/usr/bin/env node" },
      define: { "import.meta.dirname": "__dirname" },
      plugins: [sharedLoader],
    }),
  ),
]);

// `require` loads the same module as `import`, so there is one ConfigError.
outputs.set("dist/index.cjs", 'module.exports = require("./index.js");\n');

/** One file with the types that src/index.ts reaches, and none of the internals that stand beside them. */
function publicTypes() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "confmap-types-"));
  try {
    const flags = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", folder];
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: "inherit" });
    const [entry, rolledUp] = [path.join(folder, "index.d.ts"), path.join(folder, "public.d.ts")];
    const configObject = {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { files: [entry], compilerOptions: { types: [], skipLibCheck: true } } },
      dtsRollup: { enabled: true, untrimmedFilePath: rolledUp },
    };
    const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: path.resolve("package.json") });
    Extractor.invoke(config, { messageCallback: (message) => Object.assign(message, { handled: true }) });
    return fs.readFileSync(rolledUp, "utf8");
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
outputs.set("dist/index.d.cts", publicTypes());
outputs.set("dist/index.d.ts", 'export * from "./index.cjs";\n');

function notice(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? fs.readFileSync(path.join(folder, file), "utf8").trim() : "The package has no licence file.";
  return `${name} ${version} (${license})\n\n${text}\n`;
}
outputs.set(
  "dist/THIRD-PARTY-NOTICES.txt",
  [...bundled]
    .sort()
    .map(notice)
    .join(`\n${"-".repeat(80)}\n\n`),
);

// Each file is replaced whole, so a command that runs during a build never sees half of one.
for (const [file, text] of outputs) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.${process.pid}`, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  fs.renameSync(`${file}.${process.pid}`, file);
}
