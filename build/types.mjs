import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

/** One file with the types that src/index.ts reaches, and none of the internals that stand beside them. */
export function publicTypes(valueNames) {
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
    // The roll-up exports a class as a value even if src/index.ts exports only its type.
    const classes = [];
    const text = fs
      .readFileSync(rolledUp, "utf8")
      .replace(/^export (declare class (\w+))/gm, (whole, declaration, name) =>
        valueNames.includes(name) ? whole : classes.push(name) && declaration,
      )
      .replace(/^export (\{ \w+ as \w+ \})/gm, "export type $1");
    return `${text}export type { ${classes.join(", ")} };\n`;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
