/** The methods of the console that tswarn can hook. */
export const CONSOLE_METHODS = ['warn', 'error', 'log', 'info', 'debug', 'assert', 'trace'] as const;

/** A console method whose calls tswarn can treat as warnings. */
export type ConsoleMethod = (typeof CONSOLE_METHODS)[number];
