import { smoke } from "./smoke.js";
import { waits } from "./waits.js";

export const portable = async (sample, passTime) => ({ ...(await smoke(sample)), ...(await waits(passTime)) });
