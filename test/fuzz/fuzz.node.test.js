import { fuzz } from "./run.js";
import { TARGETS } from "./targets.js";

for (const [name, target] of Object.entries(TARGETS)) fuzz(name, target);
