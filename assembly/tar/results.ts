import { RESULTS, Result } from "../../src/abi/tar";

export function report(result: Result, value: f64): void {
  store<f64>(result * 8, value, RESULTS);
}
