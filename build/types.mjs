import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

/** One file with the types that src/index.ts reaches, and none of the internals that stand beside them. */
export function publicTypes() {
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
