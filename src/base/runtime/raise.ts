/**
 * Throws an error. Node prints the throwing line above an uncaught error unless the line contains this marker, and here
 * that line would only show tswarn's code.
 */
// See `GetErrorSource` in https://github.com/nodejs/node/blob/v22.12.0/src/node_errors.cc
export function raise(error: unknown): never {
  throw [error, 'node-do-not-add-exception-line'][0];
}
