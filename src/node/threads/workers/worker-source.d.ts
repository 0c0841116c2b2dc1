declare module "*/worker-source.js" {
  /** The script that the build makes of worker.ts. It holds no kernel, since those are sent compiled. */
  const source: string;
  export default source;
}
