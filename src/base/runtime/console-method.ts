export const CONSOLE_METHODS = ['warn', 'error', 'log', 'info', 'debug', 'assert', 'trace'] as const;

/** A method of the console that tswarn can take for a warning. */
export type ConsoleMethod = (typeof CONSOLE_METHODS)[number];
