export { type BrowserName, launchBrowser, screenshot } from './browsers.ts';
export { dropPackets, requireIsolation } from './network.ts';
export { serveFiles, servePage } from './pages.ts';
export { findProgram, repositoryRoot, runUntil, startSample, startServe, unavailable } from './programs.ts';
