declare module "*.wasm" {
  /** Base64 text, or the compiled module in the workerd build. */
  const binary: string | WebAssembly.Module;
  export default binary;
}
