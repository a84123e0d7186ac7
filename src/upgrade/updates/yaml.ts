// yaml, bundled as a chunk that loads when needed, so that it is not a run-time dependency.
export { isMap, isScalar, LineCounter, parseDocument } from 'yaml';
