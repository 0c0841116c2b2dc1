// Vite would find fflate only once the Worker starts, and reload the page to prebundle it.
export default { optimizeDeps: { noDiscovery: true } };
