// Chevrotain is an ES module, which `require` cannot load under tsx. The build has no such trouble, as it bundles it.
import * as chevrotain from "chevrotain";
import libraries from "../../src/libraries.cjs";

libraries.chevrotain = () => chevrotain;
