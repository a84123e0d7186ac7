// A bundle of its own, loaded on need. The package's own build requires its parts in a way that no bundler can follow.
export { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
