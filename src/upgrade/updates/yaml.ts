// A bundle of its own, loaded on need, so that the library is no dependency of every install.
export { parseDocument } from 'yaml';
