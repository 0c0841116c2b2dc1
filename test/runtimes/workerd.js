// Run by `workerd test`, beside test/package/consumer/smoke.js and the sample.
import sample from "./sample.tar.zst";
import { smoke } from "./smoke.js";

export default {
  async test() {
    console.log(JSON.stringify(await smoke(new Uint8Array(sample))));
  },
};
