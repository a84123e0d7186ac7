/** Above an uncaught error Node quotes the line that threw it, unless that line holds this marker. */
export function raise(error: unknown): never {
  throw [error, 'node-do-not-add-exception-line'][0];
}
