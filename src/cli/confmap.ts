import { mapCommand } from "./commands/map.js";
import { rulesCommand } from "./commands/rules.js";
import { createProgram, examples, main } from "./main.js";

const program = createProgram("confmap")
  .description("Map config files in shapes you cannot change onto typed settings.")
  .addHelpText("after", examples("confmap map -r legacy.rules old.yaml", "confmap map --help"));
for (const add of [mapCommand, rulesCommand]) add(program);

void main(program);
