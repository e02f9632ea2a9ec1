export { type BrowserName, launchBrowser, screenshot } from './browsers.ts';
export { addMachine } from './machine.ts';
export { dropPackets, requireIsolation } from './network.ts';
export { serveFiles, servePage } from './pages.ts';
export {
  findProgram,
  freePort,
  repositoryRoot,
  runUntil,
  scratchFolder,
  startRedis,
  startSample,
  startServe,
  startStockServer,
  unavailable,
} from './programs.ts';
