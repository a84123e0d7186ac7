/** Above an uncaught error Node quotes the line that threw it, unless that line holds this marker. */
// See `GetErrorSource` in https://github.com/nodejs/node/blob/v22.12.0/src/node_errors.cc
export function raise(error: unknown): never {
  throw [error, 'node-do-not-add-exception-line'][0];
}
