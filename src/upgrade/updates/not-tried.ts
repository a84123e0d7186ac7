/** Why an update cannot be tried, or none can. It is told as a result, and changes no exit code. */
export class NotTried extends Error {}
