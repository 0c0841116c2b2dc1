declare module "*.wasm" {
  /** The text of scripts/wasm-text.js, or the compiled module in the workerd build. */
  const binary: string | WebAssembly.Module;
  export default binary;
}
