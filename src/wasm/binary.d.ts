declare module "*.wasm" {
  /** A function that gives the file's bytes, or the compiled module in the workerd build. */
  const binary: (() => Uint8Array<ArrayBuffer>) | WebAssembly.Module;
  export default binary;
}
