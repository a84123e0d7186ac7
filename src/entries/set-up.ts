// The part of the core that a process with settings needs.
export { adoptPreload, install, setBase } from './startup/installations.js';
